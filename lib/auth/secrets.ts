import { hash, randomBytes } from "node:crypto";

export function createSecret(prefix: string): string {
  return `${prefix}_${randomBytes(24).toString("base64url")}`;
}

/** Our secrets are 192 random bits, so a fast hash is safe, and cheap enough for every write. */
export function hashSecret(secret: string): string {
  return hash("sha256", secret);
}
