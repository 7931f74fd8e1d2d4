import { useMutation } from "@tanstack/react-query";
import { Upload } from "lucide-react";
import type { ReactNode } from "react";
import { decodeText } from "@/lib/text/decode-text";
import { FileButton } from "./file-button";
import { useToast } from "./toast";

const MIB = 2 ** 20;

interface ImportButtonProps {
  size?: "small";
  maxMib?: number;
  /** What it throws is shown with the file's name. */
  onText(text: string, fileName: string): void | Promise<void>;
}

/** Reads one text file in the browser, with the decoder that the API uses. */
export function ImportButton({ size, maxMib = 64, onText }: ImportButtonProps): ReactNode {
  const toast = useToast();
  const read = useMutation({
    async mutationFn(file: File) {
      if (file.size > maxMib * MIB) throw new Error(`it is too large; use at most ${maxMib} MiB`);
      await onText(decodeText(new Uint8Array(await file.arrayBuffer())), file.name);
    },
    onError({ message }, { name }) {
      const [firstProblem] = message.split("\n");
      toast({ text: `${name}: ${firstProblem}`, isError: true });
    },
  });
  return (
    <FileButton
      icon={Upload}
      size={size}
      isBusy={read.isPending}
      onFiles={([file]) => read.mutate(file)}
    >
      Import
    </FileButton>
  );
}
