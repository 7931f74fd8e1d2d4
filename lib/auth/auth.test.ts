import { afterEach, beforeEach, expect, test } from "vitest";
import { createScratchDatabase, type ScratchDatabase } from "@/lib/db/testing/scratch-database";
import { MINUTE_MS } from "@/lib/time/duration";
import { Gate, PEER_HEADER } from "./gate";
import { GUESSES_PER_MINUTE, GuessThrottle } from "./guess-throttle";
import { KeyStore } from "./key-store";
import { Keyring } from "./keyring";
import { permits } from "./scopes";
import { SESSION_LIFETIME_MS, Sessions } from "./sessions";

let scratch: ScratchDatabase;
let nowMs: number;
let keys: KeyStore;
let gate: Gate;

beforeEach(async () => {
  scratch = await createScratchDatabase();
  nowMs = 0;
  const clock = () => nowMs;
  const keyring = new Keyring("1", clock);
  keys = new KeyStore(scratch.db, clock, async (records) => keyring.replace(records));
  gate = new Gate(keyring, new Sessions(scratch.db, clock), new GuessThrottle(clock), "session");
  await keys.putAdminKey("right");
});
afterEach(() => scratch.dispose());

function outcomeOf(headers: Record<string, string>): Promise<string | number> {
  return gate.identify({ headers: new Headers(headers) }).then(
    ({ id }) => id,
    ({ status }) => status,
  );
}

const tryKey = (key: string, peer: string) =>
  outcomeOf({ authorization: `Bearer 1:${key}`, [PEER_HEADER]: peer });

async function signIn(): Promise<{ cookie: string }> {
  return {
    cookie: (await gate.signIn({ headers: new Headers() }, { key: "right" })).split(";")[0],
  };
}

test("an address that guesses learns nothing for a minute, and holds up no other", async () => {
  for (let guess = 0; guess < GUESSES_PER_MINUTE; guess++) {
    expect(await tryKey(`g${guess}`, "a")).toBe(401);
  }
  expect([await tryKey("right", "a"), await tryKey("right", "b")]).toEqual([429, "admin"]);
  nowMs += MINUTE_MS;
  expect(await tryKey("right", "a")).toBe("admin");
});

test("a key that has worked at an address goes on working while a neighbour guesses", async () => {
  await tryKey("right", "proxy");
  for (let guess = 0; guess < GUESSES_PER_MINUTE; guess++) await tryKey(`g${guess}`, "proxy");
  expect([await tryKey("another", "proxy"), await tryKey("right", "proxy")]).toEqual([
    429,
    "admin",
  ]);
});

test("a session ends with its lifetime", async () => {
  const session = await signIn();
  expect(await outcomeOf(session)).toBe("admin");
  nowMs += SESSION_LIFETIME_MS;
  expect(await outcomeOf(session)).toBe(401);
});

test("a session outlives a restart with the same key, but not a new key", async () => {
  const session = await signIn();
  await keys.putAdminKey("right");
  expect(await outcomeOf(session)).toBe("admin");
  await keys.putAdminKey("new");
  expect([await outcomeOf(session), await tryKey("right", "a")]).toEqual([401, 401]);
});

test("a key ends with its lifetime", async () => {
  const { key, id } = await keys.create({
    name: "brief",
    scopes: ["admin"],
    expiresAtMs: MINUTE_MS,
  });
  expect(await tryKey(key, "a")).toBe(id);
  nowMs += MINUTE_MS;
  expect(await tryKey(key, "a")).toBe(401);
});

test.each([
  ["metrics:read", "adaptive-metrics-rules:read", true],
  ["metrics:read", "adaptive-metrics-rules:write", false],
  ["metrics:write", "adaptive-metrics-rules:delete", true],
  ["metrics:write", "admin", false],
  ["samples:write", "metrics:read", false],
] as const)("%s permits %s: %s", (held, needed, isPermitted) => {
  expect(permits([held], needed)).toBe(isPermitted);
});
