import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Logo } from "@/app/_ui/logo";
import { SignInForm } from "./sign-in-form";

export const metadata: Metadata = { title: "Sign in" };

export default function LoginPage(): ReactNode {
  return (
    <main className="mx-auto flex min-h-dvh max-w-sm flex-col justify-center px-4 pb-24">
      <Logo className="mx-auto size-11" />
      <h1 className="mt-5 text-center text-xl font-semibold tracking-tight">
        Sign in to Metricfold
      </h1>
      <p className="mt-1 text-center text-muted">The same answers, from fewer series.</p>
      <SignInForm />
      <p className="mt-5 text-center text-xs/5 text-muted">
        No key at hand? Each start prints a sign-in link, and <code>METRICFOLD_ADMIN_KEY</code> sets
        a new key.
      </p>
    </main>
  );
}
