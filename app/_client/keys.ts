import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { CreatedKey, KeyRequest, ListedKey } from "@/lib/auth/key";
import { ApiError, getJson, postJson, send } from "./http";

/** The data is null if the browser's own key may not manage keys. */
export function useKeys(): UseQueryResult<ListedKey[] | null> {
  return useQuery({
    queryKey: ["keys"],
    queryFn: ({ signal }) =>
      getJson<ListedKey[]>("/api/keys", signal).catch((error: unknown) => {
        if (error instanceof ApiError && error.status === 401) return null;
        throw error;
      }),
  });
}

export async function createKey(request: KeyRequest): Promise<CreatedKey> {
  return (await postJson("/api/keys", request)).json();
}

export function revokeKey(id: string): Promise<Response> {
  return send(`/api/keys/${encodeURIComponent(id)}`, { method: "DELETE" });
}
