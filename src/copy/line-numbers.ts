import { type Chunk, readRecord } from './chunk.ts';

interface Stretch {
  readonly firstRow: number;
  readonly firstLine: number;
}

/** Remembers each row's line for errors that are found late. Mostly one line follows another. */
export class LineNumbers {
  private readonly stretches: Stretch[] = [];
  private rowCount = 0;

  add({ records, rowCount }: Chunk): void {
    if (rowCount === 0) return;
    const lineAt = (row: number) => readRecord(records, row).line;
    const isUnbroken = lineAt(rowCount - 1) - lineAt(0) === rowCount - 1;
    for (let row = 0; row < (isUnbroken ? 1 : rowCount); row++) {
      if (row > 0 && lineAt(row) === lineAt(row - 1) + 1) continue;
      this.stretches.push({ firstRow: this.rowCount + row, firstLine: lineAt(row) });
    }
    this.rowCount += rowCount;
  }

  lineOf(row: number): number {
    const stretch = this.stretches.findLast(({ firstRow }) => firstRow <= row);
    return stretch ? stretch.firstLine + row - stretch.firstRow : 0;
  }
}
