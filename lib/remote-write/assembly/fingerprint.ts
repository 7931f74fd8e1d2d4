// AssemblyScript, compiled to WebAssembly: JavaScript has neither 64-bit products nor SIMD.
//
// A fingerprint is built as UMAC is. NH shrinks each kilobyte to three sums under three keys, and
// SipHash-1-3 turns the sums and the length into 128 bits. Whatever two inputs are, they share a
// fingerprint for at most about one random key in 2^96.

const BLOCK_BYTES: usize = 1024;
const STRIDE_BYTES: usize = 32;
const NH_PASSES: usize = 3;
const SIP_KEY_BYTES: usize = 16;

export const KEY_BYTES: usize = SIP_KEY_BYTES + NH_PASSES * BLOCK_BYTES;
export const KEY = memory.data(<i32>KEY_BYTES, 16);
export const FINGERPRINT = memory.data(16, 16);

let v0: u64, v1: u64, v2: u64, v3: u64;

/** Leaves its result at FINGERPRINT. Reads, but ignores, up to 31 bytes past the end. */
export function fingerprint(start: usize, end: usize): void {
  startSip();
  for (let block = start; block < end; block += BLOCK_BYTES) {
    absorbBlock(block, min(block + BLOCK_BYTES, end));
  }
  absorb(end - start);
  v2 ^= 0xee;
  store<u64>(FINGERPRINT, squeeze());
  v1 ^= 0xdd;
  store<u64>(FINGERPRINT + 8, squeeze());
}

function absorbBlock(start: usize, end: usize): void {
  let sum0 = i64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let key = KEY + SIP_KEY_BYTES;
  for (let at = start; at < end; at += STRIDE_BYTES) {
    let left = v128.load(at);
    let right = v128.load(at, 16);
    if (end - at < STRIDE_BYTES) {
      left = keepFirst(left, <i32>(end - at));
      right = keepFirst(right, <i32>(end - at) - 16);
    }
    sum0 = i64x2.add(sum0, nh(left, right, key));
    sum1 = i64x2.add(sum1, nh(left, right, key + BLOCK_BYTES));
    sum2 = i64x2.add(sum2, nh(left, right, key + 2 * BLOCK_BYTES));
    key += STRIDE_BYTES;
  }
  absorb(addLanes(sum0));
  absorb(addLanes(sum1));
  absorb(addLanes(sum2));
}

function nh(left: v128, right: v128, key: usize): v128 {
  const a = i32x4.add(left, v128.load(key));
  const b = i32x4.add(right, v128.load(key, 16));
  return i64x2.add(i64x2.extmul_low_i32x4_u(a, b), i64x2.extmul_high_i32x4_u(a, b));
}

function keepFirst(bytes: v128, count: i32): v128 {
  const positions = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(bytes, i8x16.lt_s(positions, i8x16.splat(<i8>count)));
}

function addLanes(sums: v128): u64 {
  return i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
}

function startSip(): void {
  v0 = load<u64>(KEY) ^ 0x736f6d6570736575;
  v1 = load<u64>(KEY, 8) ^ 0x646f72616e646f6d ^ 0xee;
  v2 = load<u64>(KEY) ^ 0x6c7967656e657261;
  v3 = load<u64>(KEY, 8) ^ 0x7465646279746573;
}

function absorb(word: u64): void {
  v3 ^= word;
  sipRound();
  v0 ^= word;
}

function squeeze(): u64 {
  sipRound();
  sipRound();
  sipRound();
  return v0 ^ v1 ^ v2 ^ v3;
}

function sipRound(): void {
  v0 += v1;
  v1 = rotl(v1, 13) ^ v0;
  v0 = rotl(v0, 32);
  v2 += v3;
  v3 = rotl(v3, 16) ^ v2;
  v0 += v3;
  v3 = rotl(v3, 21) ^ v0;
  v2 += v1;
  v1 = rotl(v1, 17) ^ v2;
  v2 = rotl(v2, 32);
}
