import type { KeyRecord } from "@/lib/auth/keyring";
import type { Scope } from "@/lib/auth/scopes";
import type { Stamp } from "@/lib/changes/change";
import { refusalOf } from "@/lib/serve/refusal";
import { sharedServices, type Services } from "@/lib/serve/services";

export interface OpenCall extends Services {
  request: Request;
  query: URLSearchParams;
  /** The dynamic parts of the path. */
  params: Record<string, string>;
}

export interface Call extends OpenCall {
  key: KeyRecord;
}

type Answer = Response | Promise<Response>;

export interface RouteHandler {
  (request: Request, context: { params: Promise<unknown> }): Promise<Response>;
  /** What it asks of a key, or null if it needs none. */
  scope: Scope | null;
}

/** A route handler that runs only for a key with this scope. */
export function route(scope: Scope, handle: (call: Call) => Answer): RouteHandler {
  const handler = openRoute(async (call) => {
    return handle({ ...call, key: await call.gate.authorize(call.request, scope) });
  });
  return Object.assign(handler, { scope });
}

/** Who makes a change and when, for the history. */
export function stampOf({ key, clock }: Call): Stamp {
  return { author: key.name, atMs: clock() };
}

/** A route handler that checks no key. What it throws becomes a plain-text answer. */
export function openRoute(handle: (call: OpenCall) => Answer): RouteHandler {
  async function handler(
    request: Request,
    context: { params: Promise<unknown> },
  ): Promise<Response> {
    const services = sharedServices();
    try {
      await services.catchUp();
      const params = ((await context.params) ?? {}) as OpenCall["params"];
      const query = new URL(request.url).searchParams;
      const response = await handle({ ...services, request, query, params });
      response.headers.set("cache-control", "no-store");
      return response;
    } catch (error) {
      const { status, message, headers } = refusalOf(error, services.logger);
      return new Response(`${message}\n`, { status, headers });
    }
  }
  return Object.assign(handler, { scope: null });
}
