import type { SignIn } from "@/lib/auth/gate";
import { postJson, send } from "./http";

/** Signs in, then goes to the page that sent the user here. */
export async function signIn(credential: SignIn): Promise<void> {
  await postJson("/api/session", credential);
  const next = new URLSearchParams(location.search).get("next") ?? "/";
  const target = URL.canParse(next, location.origin) ? new URL(next, location.origin) : undefined;
  location.replace(target?.origin === location.origin ? target : "/");
}

export async function signOut(): Promise<void> {
  await send("/api/session", { method: "DELETE" });
  location.replace("/login");
}
