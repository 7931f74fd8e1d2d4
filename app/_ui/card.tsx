import type { ReactNode } from "react";

interface CardProps {
  title: string;
  /** Stands after the title, in a quieter colour. */
  note?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export const CARD_CLASS = "min-w-0 overflow-clip rounded-lg border bg-surface";

export function Card({ title, note, actions, children }: CardProps): ReactNode {
  return (
    <section aria-label={title} className={CARD_CLASS}>
      <header className="flex min-h-12 flex-wrap items-center gap-x-3 gap-y-2 border-b px-4 py-2">
        <h2 className="font-semibold">{title}</h2>
        {note && <div className="text-xs text-muted">{note}</div>}
        {actions && <div className="ml-auto flex flex-wrap items-center gap-2">{actions}</div>}
      </header>
      {children}
    </section>
  );
}
