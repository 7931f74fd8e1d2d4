import type { ReactNode } from "react";
import { Badge, TONES, type Tone } from "@/app/_ui/badge";
import { formatCount } from "@/app/_ui/format";
import type { ComponentStatus, ListenerStatus, Metric } from "@/lib/pipeline/status";
import { plural } from "@/lib/text/plural";
import type { Place } from "./monaco/text-editor";

interface ComponentListProps {
  components: readonly ComponentStatus[];
  onGo(place: Place): void;
}

export function ComponentList({ components, onGo }: ComponentListProps): ReactNode {
  return (
    <ul className="divide-y xl:max-h-[max(28rem,calc(100dvh-10.75rem))] xl:overflow-y-auto">
      {components.map((component) => (
        <li
          key={component.id}
          aria-label={component.id}
          className="flex flex-col gap-2.5 px-4 py-3"
        >
          <Component component={component} onGo={onGo} />
        </li>
      ))}
    </ul>
  );
}

function healthOf({ health, warning }: ComponentStatus): [word: string, tone: Tone] {
  if (health === "unhealthy") return ["Unhealthy", "danger"];
  if (health === "waiting") return ["Waiting", "info"];
  return warning ? ["Warning", "warning"] : ["Healthy", "accent"];
}

function Component({
  component,
  onGo,
}: {
  component: ComponentStatus;
  onGo(place: Place): void;
}): ReactNode {
  const { id, line, listeners = [], details = [], sendsTo } = component;
  const [word, tone] = healthOf(component);
  const message = component.problem ?? component.warning;
  const labelAt = id.lastIndexOf(".") + 1;
  // Of the rest, a zero is no news.
  const metrics = component.metrics.filter(({ value }, index) => index === 0 || value > 0);

  return (
    <>
      <div className="flex items-center justify-between gap-3">
        <button
          type="button"
          title={`Go to line ${line}`}
          className="min-w-0 truncate rounded-xs font-mono text-xs hover:underline"
          onClick={() => onGo({ line, column: 1 })}
        >
          <span className="text-muted">{id.slice(0, labelAt)}</span>
          <span className="font-semibold">{id.slice(labelAt)}</span>
        </button>
        <Badge tone={tone}>{word}</Badge>
      </div>
      {message && (
        <p
          className={`rounded-md px-2.5 py-1.5 text-xs/5 wrap-anywhere first-letter:uppercase ${TONES[tone]}`}
        >
          {message}
        </p>
      )}
      {metrics.length > 0 && <Counters metrics={metrics} />}
      {listeners.length + details.length + sendsTo.length > 0 && (
        <dl className="grid grid-cols-[minmax(4rem,max-content)_minmax(0,1fr)] gap-x-3 text-xs/5">
          {listeners.map((listener, index) => (
            <Detail key={index} name={listener.protocol.toUpperCase()}>
              <Listener listener={listener} />
            </Detail>
          ))}
          {details.map(([name, value], index) => (
            <Detail key={index} name={name}>
              {value}
            </Detail>
          ))}
          {sendsTo.length > 0 && (
            <Detail name="Sends to">
              {sendsTo.map((receiver) => (
                <div key={receiver}>{receiver}</div>
              ))}
            </Detail>
          )}
        </dl>
      )}
    </>
  );
}

function Detail({ name, children }: { name: string; children: ReactNode }): ReactNode {
  return (
    <>
      <dt className="max-w-40 truncate text-muted">{name}</dt>
      <dd className="wrap-anywhere">{children}</dd>
    </>
  );
}

function Listener({ listener }: { listener: ListenerStatus }): ReactNode {
  const { address, protocol, isRunning, connections, labels } = listener;
  const state = protocol === "udp" ? "listening" : plural(connections, "connection");
  return (
    <span className="flex flex-wrap items-center gap-x-2">
      <code>{address}</code>
      <span className={isRunning ? "text-muted" : "text-danger"}>
        {isRunning ? state : "not listening"}
      </span>
      {Object.entries(labels).map(([name, value]) => (
        <code
          key={name}
          className="rounded border px-1 text-[11px]/4 text-muted"
        >{`${name}=${value}`}</code>
      ))}
    </span>
  );
}

function Counters({ metrics }: { metrics: readonly Metric[] }): ReactNode {
  return (
    <dl className="flex flex-wrap gap-x-5 gap-y-1">
      {metrics.map(({ name, title, value, isTrouble }) => (
        <div key={title} title={name} className="flex flex-row-reverse items-baseline gap-1.5">
          <dt className="text-xs text-muted lowercase">{title}</dt>
          <dd
            className={`font-semibold tabular-nums ${isTrouble && value > 0 ? "text-warning" : ""}`}
          >
            {formatCount(value)}
          </dd>
        </div>
      ))}
    </dl>
  );
}
