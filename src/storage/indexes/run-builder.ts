/** Makes one run on the pool, from a table's rows or from other runs. */
import { referencedColumns } from '../../plan/expression-analysis.ts';
import { ROW_ID_POSITION } from '../../plan/logical.ts';
import type { RowRange } from '../stamps.ts';
import type { TableHost } from '../tables/host.ts';
import type { DeadEntries } from './dead-entries.ts';
import { inParallel } from './in-parallel.ts';
import type { IndexedRows, IndexSource } from './indexed-rows.ts';
import type { RunTask, SortTask } from './jobs.ts';
import type { KeyOrder } from './key-order.ts';
import type { IndexLimits } from './limits.ts';
import { type MergeStep, planMerge } from './merge-plan.ts';
import { spanOf } from './row-ranges.ts';
import type { RunGroups } from './run-groups.ts';
import type { Run, RunGroup } from './run.ts';
import type { FreshGroup } from './sealing.ts';

export interface BuildContext {
  readonly host: TableHost;
  readonly rows: IndexedRows;
  readonly groups: RunGroups;
  readonly order: KeyOrder;
  readonly limits: IndexLimits;
}

export class RunBuilder {
  /** Its own groups, which nobody else has seen. */
  private readonly made = new Set<RunGroup>();
  private readonly task: RunTask;

  /** `check` is called before each job, and may throw to stop the work. */
  constructor(
    private readonly context: BuildContext,
    private readonly check: () => void,
  ) {
    const { host, order, limits } = context;
    this.task = { arena: host.blocks.arena.handle, columns: order.columns, limits };
  }

  /** An external merge sort: slices of the table become runs, which are merged some at a time. */
  async sort(source: IndexSource, ranges?: readonly RowRange[]): Promise<Run> {
    const { pieceGroups } = this.context.limits;
    const runs: Run[] = [];
    const slices = this.slicesOf(source, ranges);
    for await (const sorted of inParallel(slices, (slice) => this.sortSlice(slice))) {
      runs.push(...sorted);
    }
    while (runs.length > 1) runs.push(await this.merge(runs.splice(0, pieceGroups)));
    return runs.at(0) ?? [];
  }

  /** The result may share groups with the inputs. */
  async merge(runs: readonly Run[], dead?: DeadEntries): Promise<Run> {
    const { order, limits } = this.context;
    const steps = planMerge(runs, dead?.stale ?? new Set(), order, limits);
    const merged: RunGroup[] = [];
    for await (const groups of inParallel(steps, (step) => this.perform(step, dead))) {
      merged.push(...groups);
    }
    const kept = new Set(merged);
    this.free(runs.flat().filter((group) => !kept.has(group)));
    return merged;
  }

  /** Gives up its claim on a run's groups. */
  handOver(run: Run): void {
    for (const group of run) this.made.delete(group);
  }

  /** Frees all that it has made and not handed over. */
  dispose(): void {
    this.free([...this.made]);
  }

  private slicesOf({ table, bound }: IndexSource, ranges?: readonly RowRange[]): SortTask[] {
    const { rows, limits } = this.context;
    const { keys, predicate } = bound;
    const scanned = referencedColumns(predicate ? [...keys, predicate] : keys);
    const positions = scanned.map(({ id }) => bound.columns.findIndex((each) => each.id === id));
    const snapshot = rows.scanVersions(
      table,
      [...positions, ROW_ID_POSITION],
      ranges && spanOf(ranges),
    );
    const { morselCount, rowCount } = snapshot;
    const wanted = Math.ceil(rowCount / (limits.pieceGroups * limits.groupEntries));
    const count = Math.min(morselCount, Math.max(1, wanted));
    const boundary = (slice: number) => Math.round((slice * morselCount) / count);
    const common = { ...this.task, definition: { keys, predicate }, snapshot, scanned, ranges };
    return Array.from({ length: count }, (_, slice) => ({
      ...common,
      firstMorsel: boundary(slice),
      endMorsel: boundary(slice + 1),
    }));
  }

  private async sortSlice(slice: SortTask): Promise<Run[]> {
    const runs: Run[] = [];
    for (let { firstMorsel } = slice; firstMorsel < slice.endMorsel;) {
      this.check();
      const result = await this.context.host.runJob('sortIndexEntries', { ...slice, firstMorsel });
      if (result.groups.length > 0) runs.push(await this.take(result.groups));
      firstMorsel = result.nextMorsel;
    }
    return runs;
  }

  private async perform(step: MergeStep, deadEntries?: DeadEntries): Promise<Run> {
    if (step.kind === 'keep') return [step.group];
    const { range, inputs } = step;
    const dead = (await deadEntries?.masksOf(inputs.flat())) ?? new Map<number, Uint8Array>();
    this.check();
    const task = { ...this.task, range, inputs, dead };
    return this.take(await this.context.host.runJob('mergeIndexEntries', task));
  }

  private async take(fresh: readonly FreshGroup[]): Promise<Run> {
    const { groups } = this.context;
    const run = fresh.map((each) => groups.take(each));
    for (const group of run) this.made.add(group);
    await groups.spill(run);
    return run;
  }

  private free(groups: readonly RunGroup[]): void {
    for (const group of groups) if (this.made.delete(group)) this.context.groups.free(group);
  }
}
