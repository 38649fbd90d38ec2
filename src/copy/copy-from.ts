import { Workspace } from '../memory/workspace.ts';
import { evaluateConstant } from '../plan/evaluate.ts';
import { isVolatile, needsSession } from '../plan/expression-analysis.ts';
import type { JobRunner } from '../storage/job-runner.ts';
import { isSmallLoad } from '../storage/load-limits.ts';
import type { RowGroup } from '../storage/row-group.ts';
import { batchesOf } from '../storage/scan.ts';
import type { TableWriter } from '../storage/table-writer.ts';
import type { Transaction } from '../storage/transaction.ts';
import { ChunkCutter, SCAN_BYTES } from './chunk-cutter.ts';
import { parseChunk } from './chunk-parser.ts';
import type { Chunk } from './chunk.ts';
import { type CopyJobs, loadChunk } from './jobs.ts';
import type { CopyTarget } from './options.ts';

export interface CopyFromRequest extends CopyTarget {
  readonly transaction: Transaction;
  readonly runJob: JobRunner<CopyJobs>;
}

/** Plain data, with the defaults that are the same for all rows worked out once. */
function targetOf({ table, positions, defaults, options, context }: CopyFromRequest): CopyTarget {
  const settled = defaults.map(({ position, expression }): CopyTarget['defaults'][number] => {
    if (isVolatile(expression)) return { position, expression };
    const value = evaluateConstant(expression, context);
    return { position, expression: { kind: 'constant', type: expression.type, value } };
  });
  const portable = { ...context, session: undefined };
  return { table, positions, defaults: settled, options, context: portable };
}

/**
 * COPY FROM STDIN. This thread only cuts the data into chunks of whole rows, and the pool turns
 * each into a row group. Wait for each call before the next. After an error nothing is loaded.
 */
export class CopyFrom {
  private readonly target: CopyTarget;
  private readonly writer: TableWriter;
  private readonly cutter: ChunkCutter;

  constructor(private readonly request: CopyFromRequest) {
    this.target = targetOf(request);
    this.writer = request.transaction.openWriter(request.table, request.context);
    this.cutter = new ChunkCutter(this.target, this.writer.ledger, this.writer.limits);
  }

  /** Takes any piece of the data. An error in it may be reported only by a later call. */
  async write(data: Uint8Array): Promise<void> {
    try {
      for (let offset = 0; offset < data.length; offset += SCAN_BYTES) {
        this.writer.checkOpen();
        this.cutter.add(data.subarray(offset, offset + SCAN_BYTES));
        for (let chunk; (chunk = this.takeChunk(false));) await this.load(chunk);
      }
    } catch (error) {
      this.abort();
      throw error;
    }
  }

  /** Gives the number of rows loaded. */
  async end(): Promise<number> {
    try {
      for (let chunk; (chunk = this.takeChunk(true));) await this.load(chunk);
      return await this.writer.finish();
    } catch (error) {
      this.abort();
      throw error;
    }
  }

  abort(): void {
    this.writer.abort();
  }

  private takeChunk(isFinal: boolean): Chunk | undefined {
    this.writer.checkOpen();
    return this.cutter.take(isFinal);
  }

  private async load(chunk: Chunk): Promise<void> {
    const { writer, cutter } = this;
    if (cutter.isFinished && isSmallLoad(chunk.rowCount, chunk.length)) {
      await writer.drain();
      this.loadHere(chunk);
    } else if (chunk.rowCount === 0) {
      this.release(chunk);
    } else {
      await writer.appendGroup(() => this.startJob(chunk).finally(() => this.release(chunk)));
    }
    if (!cutter.failure) return;
    await writer.drain();
    throw cutter.failure;
  }

  private async startJob(chunk: Chunk): Promise<RowGroup> {
    const { target, request } = this;
    const arena = this.writer.ledger.store.arena.handle;
    const isTiedToSession = target.defaults.some(({ expression }) => needsSession(expression));
    return isTiedToSession
      ? loadChunk({ arena, chunk, target: { ...target, context: request.context } })
      : request.runJob('loadChunk', { arena, chunk, target });
  }

  /** So few rows need no backpressure. */
  private loadHere(chunk: Chunk): void {
    this.writer.checkOpen();
    const workspace = new Workspace(this.writer.ledger.store.arena);
    try {
      const target = { ...this.target, context: this.request.context };
      const batches = batchesOf(parseChunk(target, chunk, workspace), 0, chunk.rowCount);
      for (const batch of batches) void this.writer.append(batch);
    } finally {
      workspace.dispose();
      this.release(chunk);
    }
  }

  private release({ bytes, records }: Chunk): void {
    this.writer.ledger.release(bytes);
    this.writer.ledger.release(records);
  }
}
