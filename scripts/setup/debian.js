import { run } from "./steps.js";

/** Needs root, or sudo without a password. */
export async function installDebianPackages(names) {
  const [command, ...prefix] =
    process.getuid() === 0 ? ["env"] : ["sudo", "--non-interactive", "env"];
  const apt = (...args) =>
    run(command, [...prefix, "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...args]);
  // One broken source fails the update, though the one that we need may have been read.
  await apt("update").catch(() => {});
  await apt("install", "--yes", "--no-install-recommends", ...names);
}
