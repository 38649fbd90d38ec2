/**
 * A set of a segment's rows in few bytes: the lengths of the runs of rows outside and inside it, in
 * turn, as unsigned LEB128 numbers. The first run is outside, and may be empty.
 */

/** `flags` has a byte for each row, 1 if it is in the set. */
export function encodeRuns(flags: Uint8Array): Uint8Array {
  const bytes: number[] = [];
  const write = (length: number) => {
    for (; length >= 0x80; length >>>= 7) bytes.push((length & 0x7f) | 0x80);
    bytes.push(length);
  };
  for (let end = 0, start; (start = flags.indexOf(1, end)) >= 0;) {
    write(start - end);
    end = flags.indexOf(0, start);
    if (end < 0) end = flags.length;
    write(end - start);
  }
  return Uint8Array.from(bytes);
}

/** Visits the offsets in the set, ascending. */
export function forEachInRuns(runs: Uint8Array, visit: (offset: number) => void): void {
  let next = 0;
  const read = () => {
    let length = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = runs[next++];
      length |= (byte & 0x7f) << shift;
      if (!(byte & 0x80)) return length;
    }
  };
  for (let offset = 0; next < runs.length;) {
    offset += read();
    for (const end = offset + read(); offset < end; offset++) visit(offset);
  }
}
