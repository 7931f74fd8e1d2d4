import { limitOf } from "@/app/_server/limit";
import { route } from "@/app/_server/route";
import { listVersions } from "@/lib/pipeline/version-store";

export const GET = route("admin", async ({ db, query }) =>
  Response.json({ versions: await listVersions(db, limitOf(query)) }),
);
