import { useState, type ReactNode } from "react";
import { Checkbox } from "@/app/_ui/checkbox";
import { FIELD_CLASS } from "@/app/_ui/fields";
import type { MetricSummary } from "@/lib/inventory/browse";
import { plural } from "@/lib/text/plural";
import { toggled } from "./form-fields";

interface LabelPickerProps {
  /** Those that the rule matches. */
  metrics: MetricSummary[];
  chosen: string[];
  onChange(chosen: string[]): void;
}

/** The labels that the metrics have, to tick, and a field for any other. */
export function LabelPicker({ metrics, chosen, onChange }: LabelPickerProps): ReactNode {
  const [text, setText] = useState("");
  const cardinalities = new Map<string, number>();
  for (const { name, cardinality } of metrics.flatMap(({ labels }) => labels)) {
    cardinalities.set(name, Math.max(cardinality, cardinalities.get(name) ?? 0));
  }
  const names = [...new Set([...cardinalities.keys(), ...chosen])];

  function addTyped(): void {
    onChange([...new Set([...chosen, ...text.split(/[\s,]+/).filter(Boolean)])]);
    setText("");
  }

  return (
    <div className="flex w-full flex-col gap-2 text-xs">
      {names.length > 0 && (
        <ul className="max-h-56 overflow-y-auto rounded-lg border px-3 py-1.5">
          {names.map((name) => {
            const cardinality = cardinalities.get(name);
            return (
              <li key={name} className="flex h-7 items-center justify-between gap-3">
                <Checkbox
                  isChecked={chosen.includes(name)}
                  onChange={(isChecked) => onChange(toggled(chosen, name, isChecked))}
                >
                  <code className="truncate">{name}</code>
                </Checkbox>
                <span className="whitespace-nowrap text-muted tabular-nums">
                  {cardinality ? plural(cardinality, "value") : "not seen"}
                </span>
              </li>
            );
          })}
        </ul>
      )}
      <input
        aria-label="Another label"
        placeholder="Type another label, then Enter"
        value={text}
        onChange={(event) => setText(event.target.value)}
        onBlur={addTyped}
        onKeyDown={(event) => {
          if (event.key !== "Enter") return;
          event.preventDefault();
          addTyped();
        }}
        className={FIELD_CLASS}
      />
    </div>
  );
}
