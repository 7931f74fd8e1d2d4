import type { ReactNode } from "react";

interface CheckboxProps {
  isChecked: boolean;
  /** Some, but not all, of what it stands for is ticked. */
  isMixed?: boolean;
  onChange(isChecked: boolean): void;
  /** For a box with no text beside it. */
  label?: string;
  children?: ReactNode;
}

export function Checkbox(props: CheckboxProps): ReactNode {
  const { isChecked, isMixed = false, onChange, label, children } = props;
  return (
    <label className="flex min-h-6 min-w-0 cursor-pointer items-center gap-2">
      <input
        type="checkbox"
        aria-label={label}
        checked={isChecked}
        ref={(input) => {
          if (input) input.indeterminate = isMixed;
        }}
        onChange={(event) => onChange(event.target.checked)}
        className="size-3.5 shrink-0 cursor-pointer accent-accent"
      />
      {children}
    </label>
  );
}
