import { existsSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import { UserError } from "@/lib/errors/user-error";
import { packageRoot } from "@/lib/installation/package-root";

export type RequestHandler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Loads the built pages and route handlers of app/. */
export async function loadNextHandler(): Promise<RequestHandler> {
  const dir = packageRoot();
  if (!existsSync(join(dir, ".next", "BUILD_ID"))) {
    throw new UserError(`the dashboard is not built; run \`npm run build\` in ${dir}`);
  }
  const { default: next } = await import("next");
  const app = next({ dir, dev: false, quiet: true });
  await app.prepare();
  return app.getRequestHandler();
}
