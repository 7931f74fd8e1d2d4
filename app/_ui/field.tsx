import { useId, type ComponentProps, type ReactNode } from "react";
import { FIELD_CLASS } from "./fields";

interface TextFieldProps extends Omit<ComponentProps<"input">, "onChange"> {
  label: string;
  hint?: string;
  /** Offered while the user types. */
  suggestions?: readonly string[];
  onChange(value: string): void;
}

/** A line of text in a form, under its label. */
export function TextField(props: TextFieldProps): ReactNode {
  const { label, hint, suggestions, onChange, className = "", ...input } = props;
  const id = useId();
  return (
    <div className="flex min-w-0 flex-1 flex-col gap-1">
      <label htmlFor={id} className="text-xs font-medium">
        {label}
      </label>
      <input
        id={id}
        list={suggestions && `${id}-suggestions`}
        aria-describedby={hint && `${id}-hint`}
        autoComplete="off"
        spellCheck={false}
        onChange={(event) => onChange(event.target.value)}
        className={`${FIELD_CLASS} w-full read-only:bg-canvas ${className}`}
        {...input}
      />
      {suggestions && (
        <datalist id={`${id}-suggestions`}>
          {suggestions.map((suggestion) => (
            <option key={suggestion} value={suggestion} />
          ))}
        </datalist>
      )}
      {hint && (
        <p id={`${id}-hint`} className="text-xs text-muted">
          {hint}
        </p>
      )}
    </div>
  );
}

/** Several controls in a form, under one label. */
export function FieldGroup({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <fieldset className="min-w-0">
      <legend className="mb-1 text-xs font-medium">{label}</legend>
      <div className="flex flex-wrap items-center gap-x-4 gap-y-1">{children}</div>
    </fieldset>
  );
}
