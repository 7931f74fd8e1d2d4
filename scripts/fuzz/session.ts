/** Fuzzes one parser, in a process of its own. */
import { ftruncateSync, openSync, writeFileSync, writeSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { isUserError } from "@/lib/errors/user-error";
import { SECOND_MS } from "@/lib/time/duration";
import { Mutator } from "./mutator";
import { TARGETS } from "./targets";

const SLOW_CPU_MS = SECOND_MS;
const MAX_RESIDENT_KIB = 1024 * 1024;

const [name, seed, seconds, inputPath] = process.argv.slice(2);
const target = TARGETS[name];
const seeds = target.seeds.map((each) => Buffer.from(each));
const mutator = new Mutator(Number(seed), seeds);
const inputFile = openSync(inputPath, "w");
const findings = new Set<string>();
let [inputs, accepted] = [0, 0];

function report(kind: string, detail: string, input: Buffer): void {
  if (findings.has(kind)) return;
  const path = `${inputPath}.${findings.add(kind).size}`;
  writeFileSync(path, input);
  console.log(`${name}: ${detail.slice(0, 500)}\n  on ${path}`);
}

async function attempt(input: Buffer): Promise<void> {
  writeSync(inputFile, input, 0, input.length, 0);
  ftruncateSync(inputFile, input.length);
  const before = process.cpuUsage();
  try {
    await target.run(input);
    accepted++;
  } catch (error) {
    if (!isUserError(error) && !(target.ownError && error instanceof target.ownError)) {
      const stack = String((error as Error).stack);
      report(/\n +at .*/.exec(stack)?.[0] ?? stack, stack, input);
    }
  }
  const cpuMs = process.cpuUsage(before).user / 1000;
  if (cpuMs > SLOW_CPU_MS) {
    report(`slow ${Math.round(Math.log2(cpuMs))}`, `${input.length} bytes took ${cpuMs} ms`, input);
  }
  if (process.resourceUsage().maxRSS > MAX_RESIDENT_KIB) report("memory", "took 1 GiB", input);
}

// A seed that is refused would leave all that lies behind the first check untried.
for (const valid of seeds) await target.run(valid);
const endMs = Date.now() + Number(seconds) * SECOND_MS;
for (; Date.now() < endMs; inputs++) {
  await attempt(mutator.next());
  // The buffers of native code are freed only between turns of the event loop.
  if (inputs % 100 === 0) await setImmediate();
}

console.log(
  `${name}: ${seconds} s, ${inputs} inputs, ${accepted} accepted, ${findings.size} findings`,
);
process.exit(findings.size > 0 ? 1 : 0);
