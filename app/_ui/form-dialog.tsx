import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useId, type ComponentProps, type ReactNode } from "react";
import { Button } from "./button";
import { Dialog } from "./dialog";
import { Notice } from "./states";

interface FormDialogProps extends Omit<ComponentProps<typeof Dialog>, "footer"> {
  /** On the button that submits. */
  action: string;
  isDanger?: boolean;
  isDisabled?: boolean;
  /** If it succeeds, the dialog closes and the page's data is refreshed. A failure shows here. */
  onSubmit(): Promise<unknown>;
}

/** A form or a question in a dialog. */
export function FormDialog(props: FormDialogProps): ReactNode {
  const { action, isDanger, isDisabled, onSubmit, children, ...dialog } = props;
  const client = useQueryClient();
  const formId = useId();
  const submit = useMutation({
    mutationFn: onSubmit,
    onSuccess() {
      dialog.onClose();
      // Once this has closed, so that it does not ask again about what it has just saved.
      setTimeout(() => void client.invalidateQueries());
    },
  });

  const footer = (
    <>
      <Button onClick={dialog.onClose}>Cancel</Button>
      <Button
        type="submit"
        form={formId}
        variant={isDanger ? "danger" : "primary"}
        disabled={isDisabled}
        isBusy={submit.isPending}
      >
        {action}
      </Button>
    </>
  );
  return (
    <Dialog {...dialog} footer={footer}>
      {submit.error && <Notice tone="danger">{submit.error.message}</Notice>}
      <form
        id={formId}
        ref={focusFirstField}
        className="flex flex-col gap-4"
        onSubmit={(event) => {
          event.preventDefault();
          submit.mutate();
        }}
      >
        {children}
      </form>
    </Dialog>
  );
}

function focusFirstField(form: HTMLFormElement | null): void {
  form?.querySelector<HTMLElement>("input:not([type])")?.focus();
}
