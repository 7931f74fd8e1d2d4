import { isUserError, UserError } from "@/lib/errors/user-error";
import type { GuessThrottle } from "./guess-throttle";
import { parseAuthorization, REFUSALS } from "./keyring";
import type { Credentials, KeyRecord, Keyring } from "./keyring";
import { permits, suitsConfinedKey, type Scope } from "./scopes";
import { hashSecret } from "./secrets";

/** The key behind some credentials, unless they are wrong or their address has been guessing. */
export function checkCredentials(
  keyring: Keyring,
  throttle: GuessThrottle,
  address: string,
  credentials: Credentials | undefined,
): KeyRecord {
  const key = keyring.find(credentials);
  const fingerprint = hashSecret(`${credentials?.tenant}:${credentials?.secret}`);
  if (!throttle.admit(address, fingerprint, key !== undefined)) {
    throw new UserError("too many wrong keys from this address; try again in a minute", 429);
  }
  if (!key) throw new UserError(REFUSALS.invalid, 401);
  return key;
}

export function requireScope(key: KeyRecord, scope: Scope): void {
  if (!permits(key.scopes, scope)) throw new UserError(REFUSALS.scope(scope), 401);
  if (key.segmentIds && !suitsConfinedKey(scope)) {
    throw new UserError(
      `the key "${key.name}" is confined to segments, and ${scope} bears on all of them; use a key that is not`,
      403,
    );
  }
}

/** Why the ingest port refuses a write with this Authorization header, if it does. */
export function refuseSender(
  keyring: Keyring,
  throttle: GuessThrottle,
  address: string,
  authorization: string | undefined,
): UserError | undefined {
  if (!authorization) return new UserError(REFUSALS.missing, 401);
  try {
    const key = checkCredentials(keyring, throttle, address, parseAuthorization(authorization));
    requireScope(key, "samples:write");
    return undefined;
  } catch (error) {
    if (!isUserError(error)) throw error;
    // Prometheus gives its samples up at 429, and a good sender may share a guesser's address.
    return error.status === 429 ? new UserError(error.message, 503) : error;
  }
}
