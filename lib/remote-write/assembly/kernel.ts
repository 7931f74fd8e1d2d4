export { commonPrefix } from "./common-prefix";
export { fingerprint, FINGERPRINT, KEY, KEY_BYTES } from "./fingerprint";
export { uncompress } from "./snappy";

/** The caller lays out the memory from here on. */
export const FREE_MEMORY = __heap_base;
