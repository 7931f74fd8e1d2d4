import { readJson } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { parseKey } from "@/lib/auth/key";

export const GET = route("admin", async ({ keyStore }) => Response.json(await keyStore.list()));

export const POST = route("admin", async ({ request, keyStore, rulebook, clock }) => {
  const draft = parseKey(await readJson(request), clock(), (reference) =>
    rulebook.current.resolveSegment(reference),
  );
  return Response.json(await keyStore.create(draft));
});
