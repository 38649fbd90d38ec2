/** Each operator in the words of PostgreSQL's nearest one. */
import { tableFunction } from '../functions/registry.ts';
import { quoteIdentifier } from '../functions/strings/quoting.ts';
import { referencedColumns } from '../plan/expression-analysis.ts';
import { conjunctsOf } from '../plan/expression-builders.ts';
import type { Column, Expression } from '../plan/expression.ts';
import { isHeldTable } from '../plan/logical.ts';
import type * as Physical from '../plan/physical.ts';
import type { SetCall } from '../plan/set-calls.ts';
import { rangeExpressions } from '../plan/physical-structure.ts';
import type { ColumnNames } from './column-names.ts';
import { columnName, expressionText, type Naming } from './expression-text.ts';
import type { Description, Fields } from './node.ts';

export interface Vocabulary {
  readonly names: ColumnNames;
  readonly verbose: boolean;
  readonly sharedNames: ReadonlyMap<number, string>;
  readonly joins: ReadonlyMap<number, Physical.HashJoin>;
}

const JOIN_TYPES: Record<Physical.HashJoinType, string> = {
  inner: 'Inner',
  left: 'Left',
  right: 'Right',
  full: 'Full',
  semi: 'Semi',
  anti: 'Anti',
  'right-semi': 'Right Semi',
  'right-anti': 'Right Anti',
  single: 'Single',
  mark: 'Mark',
};

const PARTIAL_MODES = { complete: 'Simple', partial: 'Partial', final: 'Finalize' };

export function describe(plan: Physical.PhysicalPlan, vocabulary: Vocabulary): Description {
  const { names } = vocabulary;
  switch (plan.kind) {
    case 'table-scan':
      return tableScan(plan, vocabulary);
    case 'index-scan':
      return indexScan(plan, vocabulary);
    case 'values-scan':
      return valuesScan(plan);
    case 'function-scan':
      return functionScan(plan, vocabulary);
    case 'expand':
      return plain('ProjectSet', {
        'Function Call': plan.calls.map((call) => setCallText(call, names)).join(', '),
      });
    case 'recursive-union':
      return plain('Recursive Union');
    case 'work-scan':
      return source('WorkTable Scan', false, plan.name, plan.alias, { 'CTE Name': plan.name });
    case 'shared-scan': {
      const name = vocabulary.sharedNames.get(plan.shared) ?? plan.alias;
      return source('CTE Scan', plan.parallel, name, plan.alias, { 'CTE Name': name });
    }
    case 'filter':
      return plain('Result', { Filter: conjunction(plan.predicates, names) });
    case 'project':
      return plain('Result');
    case 'hash-join':
      return hashJoin(plan, names);
    case 'merge-join':
      return mergeJoin(plan, names);
    case 'dependent-join':
      return dependentJoin(plan, names);
    case 'hash-aggregate':
      return aggregate(plan, names);
    case 'sort':
      return plain('Sort', {
        'Sort Key': plan.keys.map((key) => names.sortKey(key)),
        'Sort Bound': plan.bound,
      });
    case 'window':
      return plain('WindowAgg', {
        'Partition Key': names.list(plan.partition),
        'Sort Key': plan.order.map((key) => names.sortKey(key)),
      });
    case 'contenders':
      return plain('Top-N Filter', {
        'Partition Key': names.list(plan.partition),
        'Sort Key': [names.sortKey(plan.key)],
        'Sort Bound': plan.places,
      });
    case 'repeat':
      return plain('Repeat', {
        Copies: plan.copies.map((copy) => `(${names.list(copy).join(', ')})`),
      });
    case 'limit':
      return plain('Limit');
    case 'first-of-group':
      return plain('Unique', { 'Group Key': names.list(plan.keys) });
    case 'append':
      return plain('Append');
    case 'exchange':
      return exchange(plan, names);
  }
}

export function plain(type: string, details: Fields = {}, parallel = false): Description {
  const title = parallel ? `Parallel ${type}` : type;
  return { title, identity: { 'Node Type': type, 'Parallel Aware': parallel }, details };
}

export function conjunction(terms: readonly Expression[], naming: Naming): string | undefined {
  return allOf(terms.map((term) => expressionText(term, naming)));
}

function allOf(terms: readonly string[]): string | undefined {
  return terms.length > 1 ? `(${terms.join(' AND ')})` : terms.at(0);
}

function source(
  type: string,
  parallel: boolean,
  name: string,
  alias: string,
  identity: Fields & { readonly Schema?: string },
): Description {
  const node = plain(type, {}, parallel);
  const schema = identity.Schema ? `${quoteIdentifier(identity.Schema)}.` : '';
  const renamed = alias === name ? '' : ` ${quoteIdentifier(alias)}`;
  return {
    title: `${node.title} on ${schema}${quoteIdentifier(name)}${renamed}`,
    identity: { ...node.identity, ...identity, Alias: alias },
    details: {},
  };
}

function tableScan(scan: Physical.TableScan, { names, verbose, joins }: Vocabulary): Description {
  const { name, schema, alias } = scan.table;
  const naming = verbose ? names : names.within(scan.sources.map(({ column }) => column));
  const joinFilters = scan.joinFilters.map(({ join, columns }) => {
    const probed = columns.map((column) => naming.column(column));
    const built = names.list(joins.get(join)?.keys.map(({ build }) => build) ?? []);
    return `(${probed.join(', ')}) IN (${built.join(', ')})`;
  });
  const identity = { 'Relation Name': name, Schema: verbose ? schema : undefined };
  return {
    ...(isHeldTable(scan.table.oid)
      ? source('CTE Scan', scan.parallel, name, alias, { 'CTE Name': name })
      : source('Seq Scan', scan.parallel, name, alias, identity)),
    details: { Filter: conjunction(scan.predicates, naming), 'Hash Filter': allOf(joinFilters) },
  };
}

function indexScan(scan: Physical.IndexScan, { names, verbose }: Vocabulary): Description {
  const { name, schema, alias } = scan.table;
  const naming = verbose ? names : names.within(columnsOfTable(scan));
  const { title, identity } = source('Index Scan', false, name, alias, {
    'Scan Direction': scan.backward ? 'Backward' : 'Forward',
    'Index Name': scan.index.name,
    'Relation Name': name,
    Schema: verbose ? schema : undefined,
  });
  const method = `Index Scan${scan.backward ? ' Backward' : ''}`;
  return {
    title: `${method} using ${quoteIdentifier(scan.index.name)}${title.slice('Index Scan'.length)}`,
    identity,
    details: {
      'Index Cond': conjunction(scan.conditions, naming),
      Filter: conjunction(scan.predicates, naming),
    },
  };
}

/** A key that only the range uses is not read from the table, and so is no source. */
function columnsOfTable(scan: Physical.IndexScan): Column[] {
  const outer = new Set(referencedColumns(rangeExpressions(scan)).map(({ id }) => id));
  const keys = referencedColumns(scan.conditions).filter(({ id }) => !outer.has(id));
  return [...scan.sources.map(({ column }) => column), ...keys];
}

function valuesScan({ rows, parallel }: Physical.ValuesScan): Description {
  if (rows.length === 0) return plain('Result', { 'One-Time Filter': 'false' });
  if (rows.length === 1) return plain('Result', {}, parallel);
  return source('Values Scan', parallel, '*VALUES*', '*VALUES*', {});
}

function setCallText({ function: id, operands }: SetCall, names: ColumnNames): string {
  return `${tableFunction(id).name}(${names.list(operands).join(', ')})`;
}

function functionScan(scan: Physical.TableFunctionScan, vocabulary: Vocabulary): Description {
  const { names, verbose } = vocabulary;
  const { name } = tableFunction(scan.function);
  const identity = { 'Function Name': name, Schema: verbose ? 'pg_catalog' : undefined };
  return {
    ...source('Function Scan', scan.parallel, name, scan.outputs.at(0)?.relation ?? name, identity),
    details: { 'Function Call': verbose ? setCallText(scan, names) : undefined },
  };
}

function join(
  method: 'Hash' | 'Merge' | 'Nested Loop',
  type: Physical.HashJoinType,
  details: Fields,
) {
  const node = plain(method === 'Nested Loop' ? method : `${method} Join`, details);
  return {
    title: type === 'inner' ? node.title : `${method} ${JOIN_TYPES[type]} Join`,
    identity: { ...node.identity, 'Join Type': JOIN_TYPES[type] },
    details,
  };
}

function hashJoin(plan: Physical.HashJoin, names: ColumnNames): Description {
  const { type, keys, residual, mark } = plan;
  const condition = allOf(
    keys.map(({ probe, build, nullsMatch }) => {
      const operator = nullsMatch ? 'IS NOT DISTINCT FROM' : '=';
      return `(${names.text(probe)} ${operator} ${names.text(build)})`;
    }),
  );
  const test = mark && (mark.test === 'key' ? condition : names.text(mark.test));
  return join(keys.length > 0 ? 'Hash' : 'Nested Loop', type, {
    'Hash Cond': condition,
    'Join Filter': conjunction(residual, names),
    Mark: mark && `${columnName(mark.column, false)} := ${test}`,
  });
}

function mergeJoin({ type, keys, residual }: Physical.MergeJoin, names: ColumnNames): Description {
  const equalities = keys.map(({ left, right }) => `(${names.text(left)} = ${names.text(right)})`);
  return join('Merge', type, {
    'Merge Cond': allOf(equalities),
    'Join Filter': conjunction(residual, names),
  });
}

function dependentJoin(plan: Physical.DependentJoin, names: ColumnNames): Description {
  const { type, condition, mark } = plan;
  return join('Nested Loop', type, {
    'Join Filter': conjunction(conjunctsOf(condition), names),
    Mark: mark && `${columnName(mark.column, false)} := ${names.text(mark.test)}`,
  });
}

function aggregate(plan: Physical.HashAggregate, names: ColumnNames): Description {
  const { phase, keys, leadingKeys, sortedBy } = plan;
  const hashed = leadingKeys === undefined ? undefined : names.list(keys.slice(0, leadingKeys));
  const mode = PARTIAL_MODES[phase];
  const [grouping, strategy] = sortedBy
    ? ['GroupAggregate', 'Sorted']
    : ['HashAggregate', 'Hashed'];
  const method = keys.length > 0 ? grouping : 'Aggregate';
  return {
    title: phase === 'complete' ? method : `${mode} ${method}`,
    identity: {
      ...plain('Aggregate').identity,
      Strategy: keys.length > 0 ? strategy : 'Plain',
      'Partial Mode': mode,
    },
    details: { 'Group Key': names.list(keys), 'Hash Key': hashed },
  };
}

function exchange({ river, flow }: Physical.Exchange, names: ColumnNames): Description {
  const Flow = flow?.toUpperCase();
  switch (river.kind) {
    case 'gather':
      return plain('Gather', { Receive: river.inTurn ? 'SEQ' : undefined, Flow });
    case 'merge':
      return plain('Gather Merge', { Flow });
    case 'replicate':
      return plain('Hash', {}, true);
    case 'partition':
      return plain('Repartition', {
        [river.ranges ? 'Range Key' : 'Partition Key']: names.list(river.keys),
        Partitions: river.partitions,
        Receive: river.mergeKeys && 'MERGE',
        Flow,
      });
  }
}
