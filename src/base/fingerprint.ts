/**
 * Sixteen hex digits that tell contents apart, though not against someone who tries to make two alike.
 * Loading node:crypto for it would take a fifth of a small run.
 */
export function fingerprint(bytes: Buffer): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let high = bytes.length;
  let low = 0x9e3779b9;
  const mix = (word: number): void => {
    low = Math.imul(low ^ word, 0x85ebca6b);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0xc2b2ae35);
    high ^= high >>> 13;
    low = (low + high) | 0;
  };
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) mix(view.getInt32(at, true));
  for (; at < bytes.length; at++) mix(view.getUint8(at));
  mix(0);
  return [high, low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}
