// AssemblyScript.

/** How many bytes two runs have in common at their start. Reads up to 15 bytes past the limit. */
export function commonPrefix(a: usize, b: usize, limit: usize): usize {
  for (let at: usize = 0; at < limit; at += 16) {
    const differences = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
    if (differences !== 0) return min(at + <usize>ctz(differences), limit);
  }
  return limit;
}
