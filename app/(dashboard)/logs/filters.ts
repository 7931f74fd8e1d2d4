import { useSettled } from "@/app/_client/settled";
import { useUrlState } from "@/app/_client/url-state";
import { LEVELS } from "./levels";

export type FilterName = "text" | "level" | "host" | "app" | "label";

export interface Filters {
  values: Record<FilterName, string>;
  set(name: FilterName, value: string): void;
  /** As the API takes them. Empty if every line passes. */
  query: string;
}

export function useFilters(): Filters {
  const [text, setText] = useUrlState("text");
  const [level, setLevel] = useUrlState("level");
  const [host, setHost] = useUrlState("host");
  const [app, setApp] = useUrlState("app");
  const [label, setLabel] = useUrlState("label");
  const setters = { text: setText, level: setLevel, host: setHost, app: setApp, label: setLabel };

  const severity = LEVELS.filter(({ id }) => level.split(",").includes(id))
    .flatMap(({ severities }) => severities)
    .join(",");
  const given = Object.entries({ text: useSettled(text), severity, host, app, label });
  return {
    values: { text, level, host, app, label },
    set: (name, value) => setters[name](value),
    query: new URLSearchParams(given.filter(([, value]) => value !== "")).toString(),
  };
}
