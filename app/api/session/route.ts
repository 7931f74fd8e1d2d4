import { readJson } from "@/app/_server/body";
import { openRoute } from "@/app/_server/route";
import { SignInSchema } from "@/lib/auth/gate";
import { UserError } from "@/lib/errors/user-error";

const MAX_SIGN_IN_BYTES = 4096;

export const POST = openRoute(async ({ request, gate }) => {
  const signIn = SignInSchema.safeParse(await readJson(request, MAX_SIGN_IN_BYTES)).data;
  if (!signIn) throw new UserError('send {"key": "…"}, or {"token": "…"} from a sign-in link');
  return new Response(null, { headers: { "set-cookie": await gate.signIn(request, signIn) } });
});

export const DELETE = openRoute(
  async ({ request, gate }) =>
    new Response(null, { headers: { "set-cookie": await gate.signOut(request) } }),
);
