import { route } from "@/app/_server/route";
import { showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";

export const GET = route("admin", async ({ pipeline, params: { version } }) => {
  if (!/^\d{1,9}$/.test(version)) {
    throw new UserError(`the version is ${showValue(version)}; use a number`);
  }
  return Response.json(await pipeline.read(Number(version)));
});
