import { route } from "@/app/_server/route";

export const DELETE = route("admin", async ({ keyStore, params }) => {
  await keyStore.revoke(params.id);
  return new Response();
});
