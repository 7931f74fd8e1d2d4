import { useRef, type ComponentProps, type ReactNode } from "react";
import { Button } from "./button";

interface FileButtonProps extends ComponentProps<typeof Button> {
  isMultiple?: boolean;
  onFiles(files: File[]): void;
}

/** Opens the system's file picker. */
export function FileButton({ isMultiple, onFiles, ...button }: FileButtonProps): ReactNode {
  const picker = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button {...button} onClick={() => picker.current?.click()} />
      <input
        ref={picker}
        type="file"
        multiple={isMultiple}
        hidden
        onChange={({ target }) => {
          if (target.files?.length) onFiles([...target.files]);
          // So that the same file can be chosen again.
          target.value = "";
        }}
      />
    </>
  );
}
