import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installDebianPackages } from "./debian.js";
import { run, step } from "./steps.js";

const BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** The path of a Chromium for the browser tests. TEST_CHROMIUM names another one. */
export async function provideChromium() {
  const { chromium } = await import("@playwright/test");
  const find = () =>
    process.env.TEST_CHROMIUM ||
    [...BROWSER_NAMES.flatMap(pathsOf), chromium.executablePath()].find((path) => existsSync(path));

  if (!find()) await step("Installing Chromium", install);
  return find();
}

function pathsOf(command) {
  return (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, command));
}

async function install() {
  try {
    await installDebianPackages(["chromium"]);
  } catch (aptError) {
    await run("npx", ["playwright", "install", "chromium"]).catch((error) => {
      throw new Error(
        `${aptError.message}\n${error.message}\nInstall Chromium, or set TEST_CHROMIUM.`,
      );
    });
  }
}
