import { useMutation, useQueryClient, type UseMutationResult } from "@tanstack/react-query";
import { useToast } from "@/app/_ui/toast";

/** A write outside a dialog. It refreshes the page's data, and says in a toast how it went. */
export function useSave<Input = void>(
  write: (input: Input) => Promise<unknown>,
  doneText: string,
): UseMutationResult<unknown, Error, Input> {
  const client = useQueryClient();
  const toast = useToast();
  return useMutation({
    mutationFn: write,
    onSuccess() {
      toast({ text: doneText });
      // Not awaited, as fresh recommendations may take a whole run.
      void client.invalidateQueries();
    },
    onError: (error) => toast({ text: error.message, isError: true }),
  });
}
