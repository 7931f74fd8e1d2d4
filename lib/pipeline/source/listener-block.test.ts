import { expect, it } from "vitest";
import { socketOptionsOf, type ListenerArgs } from "./listener-block";

it("reads a limit of zero as the default, not as none", () => {
  const args = { protocol: "tcp", idle_timeout: 0, max_message_length: 0 } as ListenerArgs;
  expect(socketOptionsOf(args)).toMatchObject({ idleTimeoutMs: 120_000, maxMessageBytes: 8192 });
});
