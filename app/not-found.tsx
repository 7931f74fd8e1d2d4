import { Compass } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { buttonClass } from "./_ui/button";
import { EmptyState } from "./_ui/states";

export default function NotFound(): ReactNode {
  return (
    <main className="grid min-h-dvh place-items-center">
      <EmptyState icon={Compass} title="There is no such page">
        <Link href="/" className={`${buttonClass()} mt-3`}>
          Go to the overview
        </Link>
      </EmptyState>
    </main>
  );
}
