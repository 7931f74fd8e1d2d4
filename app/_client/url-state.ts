import { useSearchParams } from "next/navigation";
import { useState } from "react";

/** A value that lives in the URL's query, so that a link or a reload brings back the same view. */
export function useUrlState(name: string, fallback = ""): [string, (value: string) => void] {
  const params = useSearchParams();
  // The router catches up a moment later, and a control must not flick back until then.
  const [latest, setLatest] = useState<{ over: URLSearchParams; value: string }>();

  function change(value: string): void {
    setLatest({ over: params, value });
    const url = new URL(location.href);
    if (value === fallback) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
    history.replaceState(null, "", url);
  }
  return [latest?.over === params ? latest.value : (params.get(name) ?? fallback), change];
}

/** Like `useUrlState`, for one of a few values. The first is the default. */
export function useUrlChoice<Value extends string>(
  name: string,
  values: readonly Value[],
): [Value, (value: Value) => void] {
  const [text, change] = useUrlState(name, values[0]);
  return [values.find((value) => value === text) ?? values[0], change];
}
