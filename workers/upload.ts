/** Reads one uploaded file. The web process ends it then, or at its limit of time. */
import { toFailure } from "@/lib/dispatch/messages";
import type { Upload, UploadAnswer } from "@/lib/serve/upload-reader";
import { readQueries } from "@/lib/usage/read-queries";

process.once("message", ({ name, bytes, nowMs }: Upload) => {
  let answer: UploadAnswer;
  try {
    answer = { queries: readQueries(name, bytes, nowMs) };
  } catch (error) {
    answer = { failure: toFailure(error) };
  }
  process.send?.(answer);
});
