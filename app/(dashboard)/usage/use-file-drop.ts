import { useEffect, useEffectEvent, useState } from "react";

/** Takes files that are dropped anywhere in the window, and says whether some are being dragged. */
export function useFileDrop(onFiles: (files: File[]) => void): boolean {
  // Entering a child comes before leaving its parent, so this is 0 only outside the window.
  const [depth, setDepth] = useState(0);
  const take = useEffectEvent(onFiles);

  useEffect(() => {
    const listening = new AbortController();
    function on(
      type: "dragenter" | "dragleave" | "dragover" | "drop",
      react?: (files: FileList) => void,
    ): void {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        // Or the browser would open the file in place of the page.
        event.preventDefault();
        react?.(event.dataTransfer.files);
      };
      window.addEventListener(type, listener, { signal: listening.signal });
    }
    on("dragenter", () => setDepth((count) => count + 1));
    on("dragleave", () => setDepth((count) => Math.max(0, count - 1)));
    on("dragover");
    on("drop", (files) => {
      setDepth(0);
      take([...files]);
    });
    return () => listening.abort();
  }, []);
  return depth > 0;
}
