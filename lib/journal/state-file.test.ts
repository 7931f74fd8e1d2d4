import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FILE_HEADER_BYTES } from "./file-header";
import { DamagedFileError, readStateFile, writeStateFile } from "./state-file";
import { scratchFolder } from "./testing/scratch-folder";

const FORMAT = { magic: "TEST", version: 1 };
const STATE = { names: new Map([["pod", 1]]), rows: Int32Array.of(1, 2, 3) };

test("whichever bit after the header is flipped, the file is known as damaged", () => {
  const path = join(scratchFolder(), "state");
  writeStateFile(path, FORMAT, STATE);
  expect(readStateFile(path, FORMAT)).toEqual(STATE);
  const intact = readFileSync(path);

  for (let bit = FILE_HEADER_BYTES * 8; bit < intact.length * 8; bit++) {
    const bytes = Buffer.from(intact);
    bytes[bit >> 3] ^= 1 << (bit & 7);
    writeFileSync(path, bytes, { flag: "r+" });
    expect(() => readStateFile(path, FORMAT), `bit ${bit}`).toThrow(DamagedFileError);
  }
});
