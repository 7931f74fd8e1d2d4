import { once } from "node:events";
import { writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import type { Logger } from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { createHttpServer, readCertificate } from "./certificate";
import { servedName, writeCertificate } from "./testing/certificate";

test("a renewed certificate is served, and a half-written one is not", async () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const folder = scratchFolder();
  const files = { certFile: join(folder, "cert.pem"), keyFile: join(folder, "key.pem") };
  const logger = { info: vi.fn(), warn: vi.fn() };
  writeCertificate("old", files);
  const server = createHttpServer({}, readCertificate(files), logger as unknown as Logger);
  onTestFinished(() => {
    server.close();
    vi.useRealTimers();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const nameAfterCheck = () => {
    vi.advanceTimersToNextTimer();
    return servedName((server.address() as AddressInfo).port);
  };

  writeCertificate("keyless", { ...files, keyFile: join(folder, "elsewhere.pem") });
  expect([await nameAfterCheck(), await nameAfterCheck()]).toEqual(["old", "old"]);
  expect(logger.warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("mismatch"));
  writeFileSync(files.certFile, "");
  expect(await nameAfterCheck()).toBe("old");
  writeCertificate("new", files);
  expect(await nameAfterCheck()).toBe("new");
});
