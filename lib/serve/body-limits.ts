import type { AllowanceOptions } from "@/lib/network/body-allowance";
import { MAX_FORM_BYTES } from "@/lib/query/parameters";

const MIB = 1024 * 1024;

export const MAX_UPLOAD_BYTES = 64 * MIB;

/** Each has an allowance of its own, so that uploads cannot crowd out queries. */
export const BODY_LIMITS = {
  queries: { maxBodyBytes: MAX_FORM_BYTES, totalBytes: 256 * MIB },
  routes: { maxBodyBytes: MAX_UPLOAD_BYTES, totalBytes: 256 * MIB },
} satisfies Record<string, AllowanceOptions>;
