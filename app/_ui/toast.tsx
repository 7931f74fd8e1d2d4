import { CircleAlert, CircleCheck, X } from "lucide-react";
import { Toast } from "radix-ui";
import { createContext, useCallback, useContext, useState, type ReactNode } from "react";
import { Button } from "./button";

const SHOWN_MS = 10_000;

export interface Message {
  text: string;
  isError?: boolean;
  undo?(): void;
}

const ShowMessage = createContext<(message: Message) => void>(() => {});

export function useToast(): (message: Message) => void {
  return useContext(ShowMessage);
}

/** Shows the latest message in a corner. */
export function ToastProvider({ children }: { children: ReactNode }): ReactNode {
  const [shown, setShown] = useState<Message & { id: number }>();
  const show = useCallback(
    (message: Message) => setShown({ ...message, id: performance.now() }),
    [],
  );
  const Icon = shown?.isError ? CircleAlert : CircleCheck;

  return (
    <Toast.Provider duration={SHOWN_MS}>
      <ShowMessage value={show}>{children}</ShowMessage>
      {shown && (
        <Toast.Root
          key={shown.id}
          className="flex items-center gap-2.5 rounded-lg border border-line-strong bg-surface py-2 pr-2 pl-3.5 shadow-lg motion-safe:animate-appear"
        >
          <Icon
            aria-hidden
            className={`size-4 shrink-0 ${shown.isError ? "text-danger" : "text-accent"}`}
          />
          <Toast.Description className="min-w-0 wrap-anywhere">{shown.text}</Toast.Description>
          {shown.undo && (
            <Toast.Action asChild altText="Undo this on the Rules page">
              <Button size="small" onClick={shown.undo}>
                Undo
              </Button>
            </Toast.Action>
          )}
          <Toast.Close asChild>
            <Button variant="ghost" size="square" icon={X} aria-label="Dismiss" />
          </Toast.Close>
        </Toast.Root>
      )}
      <Toast.Viewport className="fixed bottom-5 left-1/2 z-50 w-max max-w-[calc(100vw-2rem)] -translate-x-1/2" />
    </Toast.Provider>
  );
}
