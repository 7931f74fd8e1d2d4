"use client";

import { useMutation } from "@tanstack/react-query";
import { useEffect, type ReactNode, type SubmitEvent } from "react";
import { signIn } from "@/app/_client/session";
import { Button } from "@/app/_ui/button";
import { CARD_CLASS } from "@/app/_ui/card";
import { FIELD_CLASS } from "@/app/_ui/fields";
import { Notice } from "@/app/_ui/states";

export function SignInForm(): ReactNode {
  const { mutate, error, isPending, isSuccess } = useMutation({ mutationFn: signIn });

  useEffect(() => {
    function redeemLink(): void {
      const token = new URLSearchParams(location.hash.slice(1)).get("token");
      if (!token) return;
      history.replaceState(null, "", location.pathname + location.search);
      mutate({ token });
    }
    redeemLink();
    // A link that is pasted into this very page loads nothing anew.
    addEventListener("hashchange", redeemLink);
    return () => removeEventListener("hashchange", redeemLink);
  }, [mutate]);

  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    mutate({ key: String(new FormData(event.currentTarget).get("key")).trim() });
  }

  return (
    <form
      method="post"
      onSubmit={submit}
      className={`${CARD_CLASS} mt-7 flex flex-col gap-3 p-5 shadow-xs`}
    >
      <label className="flex flex-col gap-1.5 font-medium">
        Key
        <input
          name="key"
          type="password"
          required
          autoComplete="current-password"
          placeholder="mf_…"
          className={`${FIELD_CLASS} font-normal`}
        />
      </label>
      {error && <Notice tone="danger">{error.message}</Notice>}
      <Button type="submit" variant="primary" isBusy={isPending || isSuccess}>
        Sign in
      </Button>
    </form>
  );
}
