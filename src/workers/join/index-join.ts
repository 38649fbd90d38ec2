/**
 * A dependent join whose right side is just an index scan. It looks up a whole batch of left rows
 * with one set of operators, which costs a fraction of starting the scan anew for each.
 */
import { required } from '../../errors/invariant.ts';
import { Gatherer } from '../../kernels/gather.ts';
import { type Address, readWord, writeWord } from '../../memory/heap.ts';
import { isVolatile, mayWait } from '../../plan/expression-analysis.ts';
import { conjunctsOf } from '../../plan/expression-builders.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { operatorExpressions } from '../../plan/physical-structure.ts';
import type { DependentJoin, IndexScan } from '../../plan/physical.ts';
import { rangeExpressions } from '../../plan/physical-structure.ts';
import { conditionsOf, type KeyConditions } from '../../storage/indexes/conditions.ts';
import type { IndexEntries } from '../../storage/indexes/run.ts';
import { RowFetcher } from '../../storage/tables/row-fetcher.ts';
import {
  type Batch,
  ROW_NUMBER_SIZE,
  rowAt,
  SELECTION_BYTES,
  withVectors,
} from '../../vectors/batch.ts';
import { Filter } from '../expressions/filter.ts';
import { ScalarExpression } from '../expressions/scalar.ts';
import { type Found, searchIndex } from '../indexes/search.ts';
import type { Runtime } from '../runtime.ts';
import { sliceBatch } from '../selection.ts';
import { PAUSE, picker, type Stream, transform } from '../stream.ts';
import { nullVectors, tooManyRows } from './join-types.ts';

type IndexJoin = DependentJoin & { readonly right: IndexScan };

/** The other types stop at a row's first match, which a batch of look-ups can't. */
export function isIndexJoin(join: DependentJoin): join is IndexJoin {
  const { type, right, condition } = join;
  if (right.kind !== 'index-scan' || [condition, ...right.predicates].some(isVolatile))
    return false;
  if (operatorExpressions(right).some(mayWait)) return false;
  return type === 'inner' || type === 'left' || type === 'single';
}

export function* indexJoin(join: IndexJoin, runtime: Runtime): Stream {
  const matcher = new Matcher(join, runtime);
  const output = picker(matcher.columns, join.columns);
  const nulls = join.type === 'inner' ? [] : nullVectors(matcher.scanned, runtime);
  for (const left of runtime.open(join.left, runtime)) {
    if (left.count === 0) yield PAUSE;
    else if (join.type === 'inner') yield* transform(matcher.pairsOf(left), output);
    else {
      const padded = withVectors(left, [...left.vectors, ...nulls]);
      yield* transform(withUnmatched(matcher, left, padded, join.type === 'single'), output);
    }
  }
}

/** Puts the padded left rows that have no pair between the pairs, so that the left order is kept. */
function* withUnmatched(matcher: Matcher, left: Batch, padded: Batch, isSingle: boolean): Stream {
  let next = 0;
  for (const pairs of matcher.pairsOf(left)) {
    let start = 0;
    for (let index = 0; index < pairs.count; index++) {
      const owner = matcher.ownerOf(rowAt(pairs, index));
      if (isSingle && owner < next) throw tooManyRows();
      if (owner > next) {
        yield sliceBatch(pairs, start, index - start);
        yield sliceBatch(padded, next, owner - next);
        start = index;
      }
      next = owner + 1;
    }
    yield sliceBatch(pairs, start, pairs.count - start);
  }
  yield sliceBatch(padded, next, left.count - next);
}

class Matcher {
  readonly scanned: readonly Column[];
  /** Of a pair: the left columns, and then the scanned ones. */
  readonly columns: readonly Column[];
  private readonly entries: IndexEntries;
  private readonly fetcher: RowFetcher;
  private readonly gatherer: Gatherer;
  private readonly scalars: ReadonlyMap<Expression, ScalarExpression>;
  private readonly scanFilter: Filter;
  private readonly joinFilter: Filter;
  /** For each row of the current pairs: its left row's index in its batch, and its row number. */
  private readonly owners: Address;
  private readonly leftRows: Address;

  constructor(
    private readonly join: IndexJoin,
    private readonly runtime: Runtime,
  ) {
    const { left, right, condition } = join;
    const { workspace, work } = runtime;
    const snapshot = required(work.indexSnapshots.get(right.id), 'index snapshot');
    this.scanned = right.sources.map(({ column }) => column);
    this.columns = [...left.columns, ...this.scanned];
    this.entries = snapshot.entries;
    this.fetcher = new RowFetcher(snapshot.rows, workspace);
    this.gatherer = new Gatherer(
      left.columns.map(({ type }) => type),
      workspace,
    );
    this.scalars = new Map(
      rangeExpressions(right).map((part) => [
        part,
        new ScalarExpression(part, left.columns, runtime),
      ]),
    );
    this.scanFilter = new Filter(right.predicates, this.columns, runtime);
    this.joinFilter = new Filter(conjunctsOf(condition), this.columns, runtime);
    this.owners = workspace.region.allocate(2 * SELECTION_BYTES);
    this.leftRows = this.owners + SELECTION_BYTES;
  }

  ownerOf(row: number): number {
    return readWord(this.owners + row * ROW_NUMBER_SIZE);
  }

  /** In the order of the left rows. */
  *pairsOf(left: Batch): Stream {
    const scan = this.runtime.measure(this.join.right, left.count, this.lookUp(left));
    yield* transform(scan, (pairs) => this.joinFilter.select(pairs));
  }

  private *lookUp(left: Batch): Stream {
    for (const found of searchIndex(this.join.right, this.entries, this.searchesOf(left))) {
      const pairs = this.pair(left, found);
      yield pairs.count > 0 ? this.scanFilter.select(pairs) : PAUSE;
    }
  }

  private *searchesOf(left: Batch): Generator<KeyConditions> {
    const evaluators = new Map(
      [...this.scalars].map(([part, scalar]) => [part, scalar.over(left)]),
    );
    for (let index = 0; index < left.count; index++) {
      const row = rowAt(left, index);
      yield conditionsOf(this.join.right, (part) => required(evaluators.get(part), 'key')(row));
    }
  }

  private pair(left: Batch, { rows, searches }: Found): Batch {
    const right = this.fetcher.fetch(rows);
    if (right.count === 0) return PAUSE;
    const owners =
      right.count === rows.length
        ? searches
        : searches.filter((_, at) => this.fetcher.isVisible(rows[at]));
    owners.forEach((owner, index) => {
      const offset = rowAt(right, index) * ROW_NUMBER_SIZE;
      writeWord(this.owners + offset, owner);
      writeWord(this.leftRows + offset, rowAt(left, owner));
    });
    const gathered = this.gatherer.gather(left.vectors, this.leftRows, right);
    return withVectors(right, [...gathered, ...right.vectors]);
  }
}
