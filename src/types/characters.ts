/** SQL counts and orders code points, while a JavaScript string is made of UTF-16 units. */

const SURROGATE = /[\ud800-\udfff]/;

export function isHighSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xd800;
}

export function characterCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = text.length;
  for (let index = 0; index < text.length; index++) {
    if (isHighSurrogate(text.charCodeAt(index))) count--;
  }
  return count;
}

/** The offset that lies `count` characters after `start`, or the text's end. */
export function skipCharacters(text: string, count: number, start = 0): number {
  if (count >= text.length - start) return text.length;
  let offset = start;
  for (let skipped = 0; skipped < count && offset < text.length; skipped++) {
    offset += isHighSurrogate(text.charCodeAt(offset)) ? 2 : 1;
  }
  return offset;
}

export function firstCharacters(text: string, count: number): string {
  return text.slice(0, skipCharacters(text, count));
}

/** Surrogates stand for code points above those of all other units. */
function rankOf(unit: number): number {
  return (unit & 0xf800) === 0xd800 ? unit + 0x10000 : unit;
}

/** The order of code points, which is also that of UTF-8 bytes. */
export function compareText(left: string, right: string): number {
  if (left === right) return 0;
  const shared = Math.min(left.length, right.length);
  for (let index = 0; index < shared; index++) {
    const leftUnit = left.charCodeAt(index);
    const rightUnit = right.charCodeAt(index);
    if (leftUnit !== rightUnit) return rankOf(leftUnit) - rankOf(rightUnit);
  }
  return left.length - right.length;
}

export function trimPadding(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 0x20) end--;
  return text.slice(0, end);
}
