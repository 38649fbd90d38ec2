/** Arranges a logical query as nodes, in the words of relational algebra. */
import { tableFunction } from '../functions/registry.ts';
import { quoteIdentifier } from '../functions/strings/quoting.ts';
import { operandsOf } from '../plan/expression-analysis.ts';
import { isTrue } from '../plan/expression-builders.ts';
import type { Column, Expression } from '../plan/expression.ts';
import { expressionsOf, inputsOf } from '../plan/logical-structure.ts';
import type { Join, LogicalPlan, LogicalQuery, Project } from '../plan/logical.ts';
import type { FormatContext } from '../types/definition.ts';
import { ColumnNames } from './column-names.ts';
import { aggregateText } from './call-text.ts';
import type { Fields, OutlineNode } from './node.ts';

export function logicalTree({ plan, shared }: LogicalQuery, context: FormatContext): OutlineNode {
  const names = new ColumnNames(context, true);
  const top = logicalNode(plan, names);
  const tables = shared.map((each): OutlineNode => {
    const subplanName = `CTE ${quoteIdentifier(each.name)}`;
    return { ...logicalNode(each.plan, names), relationship: 'InitPlan', subplanName };
  });
  return { ...top, children: [...tables, ...top.children] };
}

function logicalNode(plan: LogicalPlan, names: ColumnNames): OutlineNode {
  const inputs = inputsOf(plan).map((input) => logicalNode(input, names));
  const subqueries = expressionsOf(plan)
    .flatMap(subqueriesIn)
    .map((each) => ({ ...logicalNode(each, names), subplanName: 'SubPlan' }));
  const title = titleOf(plan);
  const details = detailsOf(plan, names);
  return { title, identity: { 'Node Type': title }, details, children: [...inputs, ...subqueries] };
}

function subqueriesIn(expression: Expression): LogicalPlan[] {
  const below = operandsOf(expression).flatMap(subqueriesIn);
  return expression.kind === 'subquery' ? [...below, expression.plan] : below;
}

function titleOf(plan: LogicalPlan): string {
  switch (plan.kind) {
    case 'scan': {
      const { name, alias } = plan.table;
      return `Scan on ${[...new Set([name, alias])].map(quoteIdentifier).join(' ')}`;
    }
    case 'shared-scan':
    case 'work-scan':
      return `${capitalized(plan.kind)} on ${quoteIdentifier(plan.alias)}`;
    case 'function-scan':
      return `Function Scan on ${quoteIdentifier(tableFunction(plan.function).name)}`;
    case 'join':
      return `${plan.dependent ? 'Dependent ' : ''}${capitalized(plan.type)} Join`;
    default:
      return capitalized(plan.kind);
  }
}

function capitalized(kind: string): string {
  const words = kind.split('-').map((word) => word[0].toUpperCase() + word.slice(1));
  return words.join(' ');
}

function detailsOf(plan: LogicalPlan, names: ColumnNames): Fields {
  switch (plan.kind) {
    case 'scan':
      return { Columns: plan.sources.map(({ column }) => quoteIdentifier(column.name)) };
    case 'values':
      return { Rows: plan.rows.length };
    case 'filter':
      return { Condition: names.text(plan.predicate) };
    case 'project':
      return { Output: assignmentsOf(plan, names) };
    case 'join':
      return joinDetails(plan, names);
    case 'aggregate':
      return {
        'Group Key': names.list(plan.keys),
        Calls: plan.aggregates.map((call) => defined(call.column, aggregateText(call, names))),
      };
    case 'sort':
      return { 'Sort Key': plan.keys.map((key) => names.sortKey(key)) };
    case 'limit':
      return {
        Count: plan.count && names.text(plan.count),
        Offset: plan.offset && names.text(plan.offset),
      };
    default:
      return { Reads: names.list(expressionsOf(plan)) };
  }
}

function assignmentsOf({ assignments }: Project, names: ColumnNames): string[] {
  return assignments.map(({ column, expression }) => {
    const text = names.text(expression);
    return text === names.column(column) ? text : defined(column, text);
  });
}

function joinDetails({ condition, mark }: Join, names: ColumnNames): Fields {
  return {
    Condition: isTrue(condition) ? undefined : names.text(condition),
    Mark: mark && defined(mark.column, names.text(mark.test)),
  };
}

function defined({ name }: Column, text: string): string {
  return `${quoteIdentifier(name)} := ${text}`;
}
