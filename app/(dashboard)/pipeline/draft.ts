import { useEffect, useState, type Dispatch, type SetStateAction } from "react";

export interface Draft {
  text: string;
  /** The version that was saved when the editing began. */
  basedOn: number;
}

/** In memory only, as it may hold a secret. So it outlasts a look at the Logs page, but no reload. */
let kept: Draft | undefined;

export function useDraft(): [Draft | undefined, Dispatch<SetStateAction<Draft | undefined>>] {
  const [draft, setDraft] = useState(kept);
  useEffect(() => {
    kept = draft;
    window.onbeforeunload = draft ? (event) => event.preventDefault() : null;
  }, [draft]);
  return [draft, setDraft];
}
