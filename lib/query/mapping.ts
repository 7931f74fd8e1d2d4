import type { QueryHarm } from "@/lib/usage/usage";
import type { Form } from "./context";
import type { QueryTimes } from "./reach";

export interface MappingRequest {
  query: string;
  times: QueryTimes;
  form?: Form;
}

/** What to ask the store in place of a query, and what to tell the one who asked. */
export interface Mapping {
  /** Undefined where the query goes to the store as it was written. */
  query: string | undefined;
  /** A range that starts after its end has no points. */
  times: QueryTimes;
  /** Set if the query cannot be answered. */
  refusal: QueryHarm | undefined;
  warnings: QueryHarm[];
  infos: string[];
}
