import { Copy } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "./button";
import { useToast } from "./toast";

export function Snippet({ text }: { text: string }): ReactNode {
  const toast = useToast();

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      toast({ text: "Copied." });
    } catch {
      toast({ text: "The browser does not allow copying here; select the text.", isError: true });
    }
  }

  return (
    <div className="flex items-start rounded-lg border bg-canvas">
      <pre className="min-w-0 flex-1 p-3 text-xs/5 wrap-anywhere whitespace-pre-wrap">{text}</pre>
      <Button
        variant="ghost"
        size="square"
        icon={Copy}
        aria-label="Copy"
        className="m-1.5"
        onClick={copy}
      />
    </div>
  );
}
