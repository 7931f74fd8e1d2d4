import { ChevronsUpDown, Search } from "lucide-react";
import { ToggleGroup } from "radix-ui";
import type { ReactNode } from "react";
import { formatCount } from "./format";

export const FIELD_CLASS =
  "h-8 rounded-md border border-line-strong bg-surface px-2.5 shadow-xs placeholder:text-muted";

export interface Option<Value extends string> {
  value: Value;
  label: string;
  count?: number;
}

interface ChoiceProps<Value extends string> {
  label: string;
  options: ReadonlyArray<Option<Value>>;
  value: Value;
  onChange(value: NoInfer<Value>): void;
}

/** A few choices, all in view. */
export function Switch<Value extends string>(props: ChoiceProps<Value>): ReactNode {
  const { label, options, value, onChange } = props;
  return (
    <ToggleGroup.Root
      type="single"
      aria-label={label}
      value={value}
      onValueChange={(chosen) => chosen && onChange(chosen as Value)}
      className="flex rounded-md bg-raised p-0.5"
    >
      {options.map((option) => (
        <ToggleGroup.Item
          key={option.value}
          value={option.value}
          className="h-7 rounded-[5px] px-2.5 text-xs font-medium whitespace-nowrap text-muted hover:text-ink data-[state=on]:bg-surface data-[state=on]:text-ink data-[state=on]:shadow-xs"
        >
          {option.label}
          {option.count !== undefined && (
            <span className="ml-1.5 text-muted tabular-nums"> {formatCount(option.count)}</span>
          )}
        </ToggleGroup.Item>
      ))}
    </ToggleGroup.Root>
  );
}

export function Select<Value extends string>(props: ChoiceProps<Value>): ReactNode {
  const { label, options, value, onChange } = props;
  return (
    <div className="relative">
      <select
        aria-label={label}
        value={value}
        onChange={(event) => onChange(event.target.value as Value)}
        className={`${FIELD_CLASS} max-w-56 min-w-36 appearance-none truncate pr-8 font-medium`}
      >
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
      <ChevronsUpDown
        aria-hidden
        className="pointer-events-none absolute top-2.5 right-2.5 size-3.5 text-muted"
      />
    </div>
  );
}

interface SearchFieldProps {
  label: string;
  /** The field keeps its own text, so that typing never waits for what it filters. */
  initialValue: string;
  onChange(value: string): void;
}

export function SearchField({ label, initialValue, onChange }: SearchFieldProps): ReactNode {
  return (
    <div className="relative">
      <Search
        aria-hidden
        className="pointer-events-none absolute top-2.5 left-2.5 size-3.5 text-muted"
      />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        defaultValue={initialValue}
        onChange={(event) => onChange(event.target.value)}
        className={`${FIELD_CLASS} w-56 pl-8`}
      />
    </div>
  );
}
