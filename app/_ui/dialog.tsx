import { X } from "lucide-react";
import { Dialog as Primitive } from "radix-ui";
import type { ReactNode } from "react";
import { Button } from "./button";

const PLACEMENTS = {
  center:
    "inset-x-4 top-[16vh] mx-auto max-h-[70vh] max-w-md rounded-xl border motion-safe:animate-appear",
  side: "inset-y-0 right-0 w-full max-w-xl border-l motion-safe:animate-slide-in",
};

interface DialogProps {
  title: ReactNode;
  description: ReactNode;
  /** At the side, it is a drawer. */
  placement?: keyof typeof PLACEMENTS;
  footer?: ReactNode;
  onClose(): void;
  children: ReactNode;
}

/** Open for as long as it is rendered. */
export function Dialog(props: DialogProps): ReactNode {
  const { title, description, placement = "center", footer, onClose, children } = props;
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className="fixed inset-0 z-40 bg-scrim motion-safe:animate-appear" />
        <Primitive.Content
          className={`fixed z-40 flex flex-col bg-surface shadow-2xl outline-none ${PLACEMENTS[placement]}`}
        >
          <header className="flex items-start justify-between gap-4 px-5 pt-4">
            <div className="min-w-0 pt-1 wrap-anywhere">
              <Primitive.Title className="text-base font-semibold">{title}</Primitive.Title>
              <Primitive.Description className="mt-1 text-muted">
                {description}
              </Primitive.Description>
            </div>
            <Button variant="ghost" size="square" icon={X} aria-label="Close" onClick={onClose} />
          </header>
          <div className="flex flex-1 flex-col gap-5 overflow-y-auto p-5 *:shrink-0">
            {children}
          </div>
          {footer && (
            <footer className="flex justify-end gap-2 border-t px-5 py-3">{footer}</footer>
          )}
        </Primitive.Content>
      </Primitive.Portal>
    </Primitive.Root>
  );
}
