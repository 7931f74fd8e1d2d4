import { X } from "lucide-react";
import { Dialog as Primitive } from "radix-ui";
import { useState, type ReactNode } from "react";
import { Button } from "./button";

const CENTER = "inset-x-4 mx-auto rounded-xl border motion-safe:animate-appear";
const SIDE = "inset-y-0 right-0 w-full border-l motion-safe:animate-slide-in";
const PLACEMENTS = {
  center: `${CENTER} top-[16vh] max-h-[70vh] max-w-md`,
  wide: `${CENTER} top-[8vh] max-h-[84vh] max-w-xl`,
  side: `${SIDE} max-w-xl`,
  wideSide: `${SIDE} max-w-3xl`,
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
  // The primitive gives the focus back only to a trigger of its own, which these dialogs lack.
  const [opener] = useState(() => globalThis.document?.activeElement);
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className="fixed inset-0 z-40 bg-scrim motion-safe:animate-appear" />
        <Primitive.Content
          onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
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
