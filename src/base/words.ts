/** `1 file`, `2 files`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Each item on an indented line of its own, to follow a sentence that ends in a colon. */
export function listed(items: Iterable<string>): string {
  return [...items].map((item) => `\n  ${item.replaceAll('\n', '\n    ')}`).join('');
}
