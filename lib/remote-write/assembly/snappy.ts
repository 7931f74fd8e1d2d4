// AssemblyScript. The snappy package allocates a buffer for each body, and the page faults cost more
// than the decoding; this decodes into memory that is used again and is still in the cache.

const LITERAL: u32 = 0;
const SHORT_COPY: u32 = 1;
const COPY: u32 = 2;

/**
 * Decodes the elements of a snappy block, and says whether they fill the output exactly. Both
 * regions need 64 spare bytes after them, as short runs are copied whole vectors at a time.
 */
export function uncompress(input: usize, inputEnd: usize, output: usize, outputEnd: usize): bool {
  let from = input;
  let to = output;
  while (from < inputEnd) {
    const tag = <u32>load<u8>(from++);
    const kind = tag & 3;
    let length = <usize>(tag >> 2) + 1;

    if (kind === LITERAL) {
      if (length > 60) {
        const lengthBytes = length - 60;
        length = <usize>(load<u32>(from) & (u32.MAX_VALUE >> (32 - 8 * <u32>lengthBytes))) + 1;
        from += lengthBytes;
        if (length === 0 || from > inputEnd) return false;
      }
      if (length > inputEnd - from || length > outputEnd - to) return false;
      if (length <= 16) v128.store(to, v128.load(from));
      else memory.copy(to, from, length);
      from += length;
      to += length;
      continue;
    }

    let distance: usize;
    if (kind === COPY) {
      distance = load<u16>(from);
      from += 2;
    } else if (kind === SHORT_COPY) {
      length = ((tag >> 2) & 7) + 4;
      distance = ((tag >> 5) << 8) | load<u8>(from++);
    } else {
      distance = load<u32>(from);
      from += 4;
    }
    if (distance - 1 >= to - output || length > outputEnd - to) return false;
    repeat(to, to - distance, length);
    to += length;
  }
  return from === inputEnd && to === outputEnd;
}

/** Copies at most 64 bytes, in order, so that a source which overlaps the target repeats. */
function repeat(to: usize, from: usize, length: usize): void {
  if (to - from < 16) {
    for (let byte: usize = 0; byte < length; byte++) store<u8>(to + byte, load<u8>(from + byte));
    return;
  }
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  v128.store(to, v128.load(from, 32), 32);
  v128.store(to, v128.load(from, 48), 48);
}
