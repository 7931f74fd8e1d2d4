import { CircleAlert, CircleCheck, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Problem } from "@/lib/pipeline/syntax/problem";
import type { Place } from "./monaco/text-editor";

interface ProblemListProps {
  problems: readonly Problem[] | undefined;
  /** Why the text could not be checked. */
  error: Error | null;
  onGo(place: Place): void;
}

export function ProblemList({ problems, error, onGo }: ProblemListProps): ReactNode {
  if (error || !problems?.length) {
    return (
      <p role="status" className="flex min-h-9 items-center gap-2 border-t px-4 text-xs text-muted">
        {problems && !error && <CircleCheck aria-hidden className="size-3.5 text-accent" />}
        {summaryOf(problems, error)}
      </p>
    );
  }
  return (
    <ul aria-label="Problems" className="max-h-36 shrink-0 overflow-y-auto border-t py-1">
      {problems.map(({ severity, line, column, message }) => {
        const Icon = severity === "error" ? CircleAlert : TriangleAlert;
        return (
          <li key={`${line}:${column} ${message}`}>
            <button
              type="button"
              className="flex w-full gap-2 px-4 py-1 text-left text-xs/5 -outline-offset-2 hover:bg-raised"
              onClick={() => onGo({ line, column })}
            >
              <Icon
                role="img"
                aria-label={severity}
                className={`mt-[3px] size-3.5 shrink-0 ${severity === "error" ? "text-danger" : "text-warning"}`}
              />
              <code className="shrink-0 text-muted">{`${line}:${column}`}</code>
              <span className="min-w-0 wrap-anywhere">{message}</span>
            </button>
          </li>
        );
      })}
    </ul>
  );
}

function summaryOf(problems: readonly Problem[] | undefined, error: Error | null): string {
  if (error) return `This could not be checked. ${error.message}`;
  return problems ? "No problems" : "Checking";
}
