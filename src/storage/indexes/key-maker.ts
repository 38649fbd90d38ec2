import type { Catalog, Index, Table } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import type { CallContext } from '../../functions/declaration.ts';
import type { BoundIndex } from '../../plan/bound-index.ts';
import { compileScalar, type Evaluator } from '../../plan/evaluate.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { DEFAULT_FORMAT } from '../../types/definition.ts';
import type { Value } from '../../types/value.ts';

/** An index's expressions are immutable, so they read none of this. */
export const INDEX_CONTEXT: CallContext = {
  ...DEFAULT_FORMAT,
  statementStart: 0n,
  user: '',
  database: '',
  currentSchema: null,
  processId: 0,
};

export type IndexBinder = (catalog: Catalog, index: Index) => BoundIndex;

/** Computes keys from a table's rows, while the table's columns stay as they are. */
export class KeyMaker {
  private readonly keys: readonly Evaluator[];
  private readonly predicate: Evaluator | undefined;
  private values: readonly Value[] = [];

  constructor(
    readonly table: Table,
    readonly bound: BoundIndex,
  ) {
    const column = (wanted: Column): Evaluator => {
      const position = this.positionOf(wanted);
      return () => this.values[position];
    };
    const compile = (expression: Expression) =>
      compileScalar(expression, { context: INDEX_CONTEXT, parameters: [], column });
    this.keys = bound.keys.map(compile);
    this.predicate = bound.predicate && compile(bound.predicate);
  }

  positionOf(column: Column): number {
    const position = this.bound.columns.findIndex(({ id }) => id === column.id);
    return required(position < 0 ? undefined : position, `column ${column.name}`);
  }

  /** Undefined for a row outside a partial index. */
  keyOf(values: readonly Value[]): Value[] | undefined {
    this.values = values;
    if (this.predicate && this.predicate(0) !== true) return undefined;
    return this.keys.map((key) => key(0));
  }
}

/** Gives the index's key maker for any catalog that has the index. */
export function keyMakers(oid: number, bind: IndexBinder): (catalog: Catalog) => KeyMaker {
  const byTable = new WeakMap<Table, KeyMaker>();
  return (catalog) => {
    const index = catalog.relations.get(oid);
    const table = index?.kind === 'index' ? catalog.relations.get(index.table) : undefined;
    if (index?.kind !== 'index' || table?.kind !== 'table') throw new Error(`no index ${oid}`);
    let maker = byTable.get(table);
    if (!maker) byTable.set(table, (maker = new KeyMaker(table, bind(catalog, index))));
    return maker;
  };
}
