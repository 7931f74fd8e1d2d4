// Compiles lib/remote-write/assembly into a module that any bundler can include as it is.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import asc from "assemblyscript/asc";

const folder = join(import.meta.dirname, "..", "lib", "remote-write");
const flags = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd"];

let binary;
const { error, stderr } = await asc.main(
  ["assembly/kernel.ts", "--baseDir", folder, "--outFile", "kernel.wasm", ...flags],
  { writeFile: (_name, contents) => void (binary = contents) },
);
if (error) throw new Error(stderr.toString() || error.message);

mkdirSync(join(folder, "generated"), { recursive: true });
writeFileSync(
  join(folder, "generated", "kernel-binary.ts"),
  `export const KERNEL_BASE64 = "${Buffer.from(binary).toString("base64")}";\n`,
);
