import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/app/_ui/button";
import { ImportButton } from "@/app/_ui/import-button";
import { useToast } from "@/app/_ui/toast";
import { formatRules } from "@/lib/rules/format-rules";
import { parseRules } from "@/lib/rules/parse-rules";
import type { Rule } from "@/lib/rules/rule";
import { parseJson } from "@/lib/text/parse-json";

interface TransferButtonsProps {
  fileName: string;
  rules: Rule[];
  onImport(text: string): void;
}

/** Export saves the rules in force as a file. Import only puts a file's rules in the editor. */
export function TransferButtons({ fileName, rules, onImport }: TransferButtonsProps): ReactNode {
  const toast = useToast();

  function load(text: string, name: string): void {
    onImport(formatRules(parseRules(parseJson(text, { uniqueFields: true }))));
    toast({ text: `${name} is in the editor. Look it over, then save.` });
  }

  function download(): void {
    const href = URL.createObjectURL(new Blob([formatRules(rules)], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download: fileName }).click();
    URL.revokeObjectURL(href);
  }

  return (
    <>
      <ImportButton onText={load} />
      <Button icon={Download} onClick={download}>
        Export
      </Button>
    </>
  );
}
