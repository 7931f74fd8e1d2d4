import { Download, Upload } from "lucide-react";
import { useRef, type ReactNode } from "react";
import { Button } from "@/app/_ui/button";
import { useToast } from "@/app/_ui/toast";
import { messageOf } from "@/lib/errors/user-error";
import { formatRules } from "@/lib/rules/format-rules";
import { parseRules } from "@/lib/rules/parse-rules";
import type { Rule } from "@/lib/rules/rule";
import { decodeText } from "@/lib/text/decode-text";
import { parseJson } from "@/lib/text/parse-json";

const MAX_FILE_MIB = 64;

interface TransferButtonsProps {
  fileName: string;
  rules: Rule[];
  onImport(text: string): void;
}

/** Export saves the rules in force as a file. Import only puts a file's rules in the editor. */
export function TransferButtons({ fileName, rules, onImport }: TransferButtonsProps): ReactNode {
  const picker = useRef<HTMLInputElement>(null);
  const toast = useToast();

  async function read(file: File): Promise<void> {
    try {
      if (file.size > MAX_FILE_MIB * 2 ** 20) throw new Error(`it is over ${MAX_FILE_MIB} MiB`);
      const text = decodeText(new Uint8Array(await file.arrayBuffer()));
      onImport(formatRules(parseRules(parseJson(text, { uniqueFields: true }))));
      toast({ text: `${file.name} is in the editor. Look it over, then save.` });
    } catch (error) {
      toast({ text: `${file.name}: ${messageOf(error).split("\n")[0]}`, isError: true });
    }
  }

  function download(): void {
    const href = URL.createObjectURL(new Blob([formatRules(rules)], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download: fileName }).click();
    URL.revokeObjectURL(href);
  }

  return (
    <>
      <input
        ref={picker}
        type="file"
        hidden
        onChange={({ target }) => {
          if (target.files?.[0]) void read(target.files[0]);
          // So that the same file can be chosen again.
          target.value = "";
        }}
      />
      <Button icon={Upload} onClick={() => picker.current?.click()}>
        Import
      </Button>
      <Button icon={Download} onClick={download}>
        Export
      </Button>
    </>
  );
}
