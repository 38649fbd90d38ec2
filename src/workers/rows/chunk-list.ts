import type { Address } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Chunk } from './row-set.ts';

const LARGEST_GROWTH = 192 * 1024;

/** Room for rows that never move, growing with what it holds. */
export class ChunkList {
  private finished: Chunk[] = [];
  private start: Address = 0;
  private used = 0;
  private capacity = 0;
  private total = 0;

  constructor(
    private readonly rowSize: number,
    private readonly region: Region,
  ) {}

  get count(): number {
    return this.total;
  }

  /** Where that many more rows may be written. */
  reserve(count: number): Address {
    if (this.used + count > this.capacity) {
      this.closeChunk();
      const growth = Math.min(this.total, Math.floor(LARGEST_GROWTH / this.rowSize));
      this.capacity = count + growth;
      // A kernel may write whole words past the last row.
      this.start = this.region.allocate(this.capacity * this.rowSize + 8);
    }
    return this.start + this.used * this.rowSize;
  }

  commit(count: number): void {
    this.used += count;
    this.total += count;
  }

  /** The rows written since the last call. */
  take(): Chunk[] {
    this.closeChunk();
    const chunks = this.finished;
    this.finished = [];
    this.total = 0;
    return chunks;
  }

  private closeChunk(): void {
    if (this.used > 0) this.finished.push({ address: this.start, count: this.used });
    this.start += this.used * this.rowSize;
    this.capacity -= this.used;
    this.used = 0;
  }
}
