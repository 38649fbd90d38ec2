/**
 * Runs a logical plan a row at a time, straight from the operators' definitions. A row is a map from
 * column identifiers to values, so a reference to a column that isn't in scope is caught.
 */
import { SqlError } from '../../../../src/errors/sql-error.ts';
import { aggregateFunction, tableFunction } from '../../../../src/functions/registry.ts';
import { compileScalar, orderOf } from '../../../../src/plan/evaluate.ts';
import { outputColumns } from '../../../../src/plan/logical-structure.ts';

type Row = Map<number, unknown>;

/** `tables` holds each table's rows, by OID. */
export function interpret(query, tables, context): unknown[][] {
  const interpreter = new Interpreter(query.shared, tables, context);
  return interpreter.tuples(query.plan, query.output, new Map());
}

const rowOf = (columns, values): Row =>
  new Map(columns.map(({ id }, index) => [id, values[index]]));
const merged = (first, second): Row => new Map([...first, ...second]);
const nullRow = (plan): Row => new Map(outputColumns(plan).map(({ id }) => [id, null]));

function read(row, { id, name }) {
  if (!row.has(id)) throw new Error(`column ${name} is not in scope`);
  return row.get(id);
}

function compareNullsLast(type, left, right) {
  if (left === null || right === null) return Number(left === null) - Number(right === null);
  return orderOf(type)(left, right);
}

function groupsOf(items, columns, valuesOf) {
  const groups = [];
  for (const item of items) {
    const values = valuesOf(item);
    const group = groups.find((each) =>
      columns.every(({ type }, at) => compareNullsLast(type, each.values[at], values[at]) === 0),
    );
    if (group) group.items.push(item);
    else groups.push({ values, items: [item] });
  }
  return groups;
}

function sorted(rows, keys) {
  return rows.toSorted((first, second) => {
    for (const { column, descending, nullsFirst } of keys) {
      const [left, right] = [read(first, column), read(second, column)];
      const reversed = left === null || right === null ? nullsFirst : descending;
      const order = compareNullsLast(column.type, left, right);
      if (order !== 0) return reversed ? -order : order;
    }
    return 0;
  });
}

class Interpreter {
  constructor(
    private readonly shared,
    private readonly tables,
    private readonly context,
  ) {}

  tuples(plan, columns, outer) {
    return this.run(plan, outer).map((row) => columns.map((column) => read(row, column)));
  }

  private evaluate(expression, row, outer) {
    const column = (used) => () => read(row.has(used.id) ? row : outer, used);
    return compileScalar(expression, { context: this.context, parameters: [], column })(0);
  }

  private run(plan, outer): Row[] {
    const valueOf = (expression, row = new Map()) => this.evaluate(expression, row, outer);
    const groupsByKeys = () =>
      groupsOf(this.run(plan.input, outer), plan.keys, (row) =>
        plan.keys.map((key) => read(row, key)),
      );
    switch (plan.kind) {
      case 'scan':
      case 'shared-scan':
        return this.sourceRows(plan).map(
          (tuple) =>
            new Map(plan.sources.map(({ column, position }) => [column.id, tuple[position]])),
        );
      case 'values':
        return plan.rows.map((row) =>
          rowOf(
            plan.columns,
            row.map((each) => valueOf(each)),
          ),
        );
      case 'function-scan': {
        const values = plan.operands.map((operand) => valueOf(operand));
        if (values.includes(null)) return [];
        return [...tableFunction(plan.function).rows(values, this.context)].map((value, index) =>
          rowOf(outputColumns(plan), [value, BigInt(index + 1)]),
        );
      }
      case 'expand':
        return this.run(plan.input, outer).flatMap((row) => {
          const [call] = plan.calls;
          const scan = { ...call, kind: 'function-scan', ordinality: plan.ordinality };
          const added = this.run(scan, new Map([...outer, ...row]));
          if (added.length === 0 && plan.keepsEmpty)
            added.push(rowOf(outputColumns(scan), [null, null]));
          return added.map((each) => new Map([...row, ...each]));
        });
      case 'filter':
        return this.run(plan.input, outer).filter((row) => valueOf(plan.predicate, row) === true);
      case 'project':
        return this.run(plan.input, outer).map(
          (row) =>
            new Map(
              plan.assignments.map((each) => [each.column.id, valueOf(each.expression, row)]),
            ),
        );
      case 'join':
        return this.join(plan, outer);
      case 'aggregate': {
        const groups = groupsByKeys();
        if (groups.length === 0 && plan.keys.length === 0) groups.push({ values: [], items: [] });
        return groups.map(({ values, items }) => {
          const results = plan.aggregates.map((call) => this.aggregate(call, items, valueOf));
          return rowOf(outputColumns(plan), [...values, ...results]);
        });
      }
      case 'sort':
        return sorted(this.run(plan.input, outer), plan.keys);
      case 'limit': {
        const offset = Number((plan.offset && valueOf(plan.offset)) ?? 0);
        const count = Number((plan.count && valueOf(plan.count)) ?? Infinity);
        return count === 0 ? [] : this.run(plan.input, outer).slice(offset, offset + count);
      }
      case 'repeat': {
        const rows = this.run(plan.input, outer);
        const nulls = new Map(outputColumns(plan.input).map(({ id }) => [id, null]));
        const extend = (row, values) =>
          new Map([
            ...row,
            ...rowOf(
              plan.added,
              values.map((each) => valueOf(each, row)),
            ),
          ]);
        if (rows.length === 0) return plan.fillers.map((filler) => extend(nulls, filler));
        return rows.flatMap((row) => plan.copies.map((copy) => extend(row, copy)));
      }
      case 'distinct-on':
        return groupsByKeys().map(({ items }) => items[0]);
      default:
        return plan.inputs
          .flatMap((input, index) => this.tuples(input, plan.inputColumns[index], outer))
          .map((tuple) => rowOf(plan.columns, tuple));
    }
  }

  private sourceRows(plan) {
    if (plan.kind === 'scan') return this.tables.get(plan.table.oid) ?? [];
    const shared = this.shared.find(({ id }) => id === plan.shared);
    return this.tuples(shared.plan, shared.columns, new Map());
  }

  private aggregate({ function: id, operands, distinct, filter }, rows, valueOf) {
    const declared = aggregateFunction(id);
    const inputs = rows
      .filter((row) => !filter || valueOf(filter, row) === true)
      .map((row) => operands.map((operand) => valueOf(operand, row)))
      .filter((values) => declared.acceptsNulls || values[0] !== null);
    const fed = distinct
      ? groupsOf(inputs, operands, (each) => each).map((each) => each.values)
      : inputs;
    return declared.finish(
      fed.reduce((state, each) => declared.update(state, each), declared.start()),
    );
  }

  private join(plan, outer): Row[] {
    const fixed = plan.dependent ? undefined : this.run(plan.right, outer);
    const unmatched = new Set(plan.type === 'full' ? fixed : []);
    const rows = this.run(plan.left, outer).flatMap((left) => {
      const matches = (fixed ?? this.run(plan.right, merged(outer, left))).filter(
        (right) => this.evaluate(plan.condition, merged(left, right), outer) === true,
      );
      for (const right of matches) unmatched.delete(right);
      return this.rowsFor(
        plan,
        left,
        matches.map((right) => merged(left, right)),
        outer,
      );
    });
    return [...rows, ...[...unmatched].map((right) => merged(nullRow(plan.left), right))];
  }

  private rowsFor({ type, right, mark }, left, pairs, outer): Row[] {
    if (type === 'inner') return pairs;
    if (type === 'semi' || type === 'anti')
      return pairs.length > 0 === (type === 'semi') ? [left] : [];
    if (type === 'mark') {
      const tests = pairs.map((pair) => this.evaluate(mark.test, pair, outer));
      return [
        merged(left, [
          [mark.column.id, tests.includes(true) || (tests.includes(null) ? null : false)],
        ]),
      ];
    }
    if (type === 'single' && pairs.length > 1) {
      throw new SqlError('cardinalityViolation', 'more than one row');
    }
    return pairs.length > 0 ? pairs : [merged(left, nullRow(right))];
  }
}
