import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";

const VARIANTS = {
  primary: "bg-accent text-on-accent shadow-xs hover:brightness-110",
  secondary: "border border-line-strong bg-surface shadow-xs hover:bg-raised",
  danger: "bg-danger text-surface shadow-xs hover:brightness-110",
  ghost: "text-muted hover:bg-raised hover:text-ink",
};
const SIZES = { small: "h-7 px-2.5 text-xs", medium: "h-8 px-3", square: "size-8" };

interface Look {
  variant?: keyof typeof VARIANTS;
  size?: keyof typeof SIZES;
}

/** For a link that should look like a button. */
export function buttonClass({ variant = "secondary", size = "medium" }: Look = {}): string {
  return `inline-flex shrink-0 items-center justify-center gap-1.5 rounded-md font-medium whitespace-nowrap transition disabled:opacity-50 ${VARIANTS[variant]} ${SIZES[size]}`;
}

interface ButtonProps extends ComponentProps<"button">, Look {
  icon?: LucideIcon;
  isBusy?: boolean;
}

export function Button(props: ButtonProps): ReactNode {
  const { variant, size, icon, isBusy, disabled, className = "", children, ...rest } = props;
  const Icon = isBusy ? LoaderCircle : icon;
  return (
    <button
      type="button"
      disabled={disabled || isBusy}
      className={`${buttonClass({ variant, size })} ${className}`}
      {...rest}
    >
      {Icon && <Icon aria-hidden className={`size-3.5 ${isBusy ? "animate-spin" : ""}`} />}
      {children}
    </button>
  );
}
