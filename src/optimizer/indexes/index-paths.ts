/** The ways to read one filtered scan through its table's indexes. */
import type { Expression } from '../../plan/expression.ts';
import type { Scan } from '../../plan/logical.ts';
import { COST } from '../cost/constants.ts';
import { expressionWork } from '../cost/expression-work.ts';
import type { ColumnEstimates } from '../estimation/columns.ts';
import { fractionOfTable } from '../estimation/table-predicates.ts';
import { makeStep, type Step, UNFINISHED, type Volume } from '../step.ts';
import { isSame } from './implication.ts';
import {
  directionFor,
  isUniqueMatch,
  type KeyRange,
  keyRangeOf,
  type OrderTerm,
  probesOf,
} from './key-range.ts';
import { type Restriction, restrictionsOf } from './restrictions.ts';
import type { UsableIndex } from './usable.ts';

export interface IndexPath {
  readonly usable: UsableIndex;
  readonly range: KeyRange;
  /** What the range doesn't settle. */
  readonly predicates: readonly Expression[];
  /** The rows in the range. */
  readonly found: number;
  readonly backward: boolean;
}

/** For a key that is an expression, of which there are no statistics. */
const DEFAULT_DISTINCT_KEYS = 200;

export class IndexPaths {
  /** One for each index, by the scan's own predicates. Its range may be the whole index. */
  private readonly own: readonly IndexPath[];
  private readonly restrictions: readonly Restriction[];

  /** Comes before the scan's predicates narrow the estimates. */
  constructor(
    readonly scan: Scan,
    private readonly predicates: readonly Expression[],
    indexes: readonly UsableIndex[],
    private readonly tableRows: number,
    private readonly estimates: ColumnEstimates,
  ) {
    this.restrictions = restrictionsOf(predicates, scan);
    this.own = indexes.map((usable) =>
      this.pathOf(usable, predicates, this.restrictions, ({ conditions }) =>
        fractionOfTable([...conditions, ...usable.premises], tableRows, estimates),
      ),
    );
  }

  /** Those that read only a part of the table. */
  restricted(): IndexPath[] {
    return this.own.filter(
      ({ range, usable }) => range.conditions.length + usable.premises.length > 0,
    );
  }

  ordered(order: readonly OrderTerm[]): IndexPath[] {
    return this.own.flatMap((path) => {
      const direction = directionFor(path.usable, path.range, order);
      return direction ? [{ ...path, backward: direction === 'backward' }] : [];
    });
  }

  /** Those whose first row has the least value of the expression, or the greatest. */
  extreme(expression: Expression, isGreatest: boolean): IndexPath[] {
    return this.own.flatMap((path) => {
      const { usable, range } = path;
      const key = usable.keys.at(range.prefix.length);
      if (!key || !isSame(key, expression) || probesOf(range.prefix) !== 1) return [];
      const backward = usable.index.keys[range.prefix.length].descending !== isGreatest;
      return [{ ...path, range: { ...range, skipsNulls: true }, backward }];
    });
  }

  /** Those that look up the outer row of a join by one of these equalities at least. */
  joined(equalities: readonly Expression[]): IndexPath[] {
    const byOuterRow = restrictionsOf(equalities, this.scan);
    const restrictions = [...byOuterRow, ...this.restrictions];
    const mayServe = ({ usable }: IndexPath) =>
      usable.keys.some((key) => byOuterRow.some(({ subject }) => isSame(subject, key)));
    return this.own
      .filter(mayServe)
      .map(({ usable }) =>
        this.pathOf(usable, [...equalities, ...this.predicates], restrictions, ({ prefix }) =>
          usable.keys
            .slice(0, prefix.length)
            .reduce((fraction, key) => fraction / this.distinctCountOf(key), probesOf(prefix)),
        ),
      )
      .filter(({ range }) => equalities.some((equality) => range.conditions.includes(equality)));
  }

  /** `fractionRead` is below 1 when a limit stops an ordered scan early. */
  stepOf(path: IndexPath, volume: Volume, fractionRead = 1): Step {
    const { usable, range, predicates, found, backward } = path;
    const { table, sources } = this.scan;
    const index = { oid: usable.index.oid, name: usable.index.name };
    const { id, columns, estimate } = UNFINISHED;
    const rowWork =
      COST.indexRow + volume.columnCount * COST.indexColumn + expressionWork(predicates);
    const work = probesOf(range.prefix) * COST.indexProbe + found * fractionRead * rowWork;
    const step = makeStep(
      {
        kind: 'index-scan',
        id,
        columns,
        estimate,
        table,
        index,
        sources,
        predicates,
        backward,
        ...range,
      },
      [],
      { ...volume, rows: Math.min(volume.rows, Math.max(1, found)) },
      work,
    );
    // Its rows can't be divided among shares.
    return { ...step, sourceRows: 1 };
  }

  private pathOf(
    usable: UsableIndex,
    predicates: readonly Expression[],
    restrictions: readonly Restriction[],
    fractionOf: (range: KeyRange) => number,
  ): IndexPath {
    const range = keyRangeOf(usable, restrictions);
    const settled = (predicate: Expression) =>
      range.conditions.includes(predicate) ||
      usable.premises.some((each) => isSame(each, predicate));
    const found = isUniqueMatch(usable, range)
      ? probesOf(range.prefix)
      : this.tableRows * Math.min(1, fractionOf(range));
    const rest = predicates.filter((predicate) => !settled(predicate));
    return { usable, range, predicates: rest, found, backward: false };
  }

  private distinctCountOf(key: Expression): number {
    return Math.max(1, this.estimates.statisticsOf(key)?.distinctCount ?? DEFAULT_DISTINCT_KEYS);
  }
}
