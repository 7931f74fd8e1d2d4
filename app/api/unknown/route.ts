import { openRoute } from "@/app/_server/route";
import { UserError } from "@/lib/errors/user-error";

/** next.config.js sends here what matches no route. The web server has checked the key. */
const refuse = openRoute(() => {
  throw new UserError("there is no such route; GET /api/openapi.json lists them", 404);
});

export { refuse as DELETE, refuse as GET, refuse as PATCH, refuse as POST, refuse as PUT };
