import { readFileSync } from "node:fs";
import { placeError } from "@/lib/errors/user-error";
import { decodeText } from "./decode-text";

/** For the small files that settings name: passwords, tokens, certificates and keys. */
export function readTextFile(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    throw placeError(path, error);
  }
}
