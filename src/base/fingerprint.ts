/**
 * Sixteen hex digits that tell contents apart, though not against someone who tries to make two alike.
 * Loading node:crypto for it would take a fifth of a small run.
 */
export function fingerprint(bytes: Buffer): string {
  const { length } = bytes;
  const view = new DataView(bytes.buffer, bytes.byteOffset, length);
  let high = length | 0;
  let low = 0x9e3779b9 | 0;
  // It mixes in four bytes at a time, then each byte that is left, then a zero. One loop is what V8 optimises soonest.
  for (let at = 0; at <= length; at += at + 4 <= length ? 4 : 1) {
    const word = at + 4 <= length ? view.getInt32(at, true) : at < length ? view.getUint8(at) : 0;
    low = Math.imul(low ^ word, 0x85ebca6b);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0xc2b2ae35);
    high ^= high >>> 13;
    low = (low + high) | 0;
  }
  return toHex(high) + toHex(low);
}

// Node's own way to write a number above 2 ** 31 in hex is slow, so it gets two halves.
function toHex(word: number): string {
  return ((word >>> 16) | 0x10000).toString(16).slice(1) + ((word & 0xffff) | 0x10000).toString(16).slice(1);
}
