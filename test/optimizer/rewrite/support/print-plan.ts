/** A compact text form of logical plans, one operator on each line. */
import {
  aggregateFunction,
  scalarFunction,
  tableFunction,
} from '../../../../src/functions/registry.ts';
import { isTrue } from '../../../../src/plan/expression-builders.ts';
import { inputsOf } from '../../../../src/plan/logical-structure.ts';
import { DEFAULT_FORMAT } from '../../../../src/types/definition.ts';
import { definitionOf } from '../../../../src/types/registry.ts';

export function printQuery({ plan, shared }): string[] {
  const printer = new Printer();
  return [
    ...shared.flatMap((each) => [
      `shared ${each.name} [${printer.list(each.columns)}]`,
      ...printer.lines(each.plan, '  '),
    ]),
    ...printer.lines(plan, ''),
  ];
}

function printValue(value, type) {
  if (value === null) return 'NULL';
  if (typeof value === 'boolean') return String(value);
  const definition = definitionOf(type);
  const text = definition.format(value, DEFAULT_FORMAT);
  return definition.category === 'numeric' ? text : `'${text}'`;
}

class Printer {
  private readonly idsByName = new Map<string, number[]>();

  lines(plan, indent) {
    const inputs = inputsOf(plan).flatMap((input) => this.lines(input, `${indent}  `));
    return [`${indent}${this.operator(plan)}`.trimEnd(), ...inputs];
  }

  list(expressions) {
    return expressions.map((expression) => this.expression(expression)).join(', ');
  }

  private operator(plan) {
    switch (plan.kind) {
      case 'scan':
      case 'shared-scan': {
        const columns = this.list(plan.sources.map(({ column }) => column));
        return `${plan.kind} ${plan.table?.name ?? plan.alias} [${columns}]`;
      }
      case 'values':
        return `values [${this.list(plan.columns)}] ${plan.rows.map((row) => `(${this.list(row)})`).join(' ')}`;
      case 'function-scan':
        return `function ${tableFunction(plan.function).name}(${this.list(plan.operands)})`;
      case 'expand':
        return `expand ${plan.calls.map((call) => this.operator({ ...call, kind: 'function-scan' })).join(', ')}`;
      case 'filter':
        return `filter ${this.expression(plan.predicate)}`;
      case 'project':
        return `project ${plan.assignments.map((each) => this.assignment(each)).join(', ')}`;
      case 'join':
        return this.join(plan);
      case 'aggregate':
        return `aggregate [${this.list(plan.keys)}] ${plan.aggregates.map((each) => this.aggregate(each)).join(', ')}`;
      case 'sort':
        return `sort ${plan.keys.map((key) => this.column(key.column) + (key.descending ? ' desc' : '')).join(', ')}`;
      case 'limit':
        return `limit ${plan.count ? this.expression(plan.count) : 'all'}${plan.offset ? ` offset ${this.expression(plan.offset)}` : ''}`;
      case 'window':
        return `window [${this.list(plan.partition)}] ${this.list(plan.calls.map(({ column }) => column))}`;
      case 'contenders':
        return `contenders [${this.list(plan.partition)}] ${plan.places} by ${this.column(plan.key.column)}`;
      case 'repeat':
        return `repeat [${this.list(plan.added)}] ${plan.copies.map((copy) => `(${this.list(copy)})`).join(' ')}`;
      case 'distinct-on':
        return `distinct-on [${this.list(plan.keys)}]`;
      default:
        return `${plan.kind} [${this.list(plan.columns)}]`;
    }
  }

  private join({ type, dependent, condition, mark }) {
    const on = isTrue(condition) ? '' : ` on ${this.expression(condition)}`;
    const test = mark ? `, ${this.column(mark.column)} := any ${this.operand(mark.test)}` : '';
    return `${dependent ? 'dependent ' : ''}${type} join${on}${test}`;
  }

  private assignment({ column, expression }) {
    if (expression.id === column.id) return this.column(column);
    return `${this.column(column)} := ${this.expression(expression)}`;
  }

  private aggregate({ column, function: id, operands, distinct, filter }) {
    const call = `${aggregateFunction(id).name}(${distinct ? 'distinct ' : ''}${this.list(operands)})`;
    return `${this.column(column)} := ${call}${filter ? ` filter ${this.operand(filter)}` : ''}`;
  }

  /** Columns of one name are told apart by primes, so that the binder's numbering doesn't show. */
  private column({ id, name, relation }) {
    const label = relation ? `${relation}.${name}` : name;
    const ids = this.idsByName.get(label) ?? [];
    if (!ids.includes(id)) this.idsByName.set(label, (ids.push(id), ids));
    return label + "'".repeat(ids.indexOf(id));
  }

  private expression(expression) {
    const { kind, operands, type } = expression;
    switch (kind) {
      case 'column':
        return this.column(expression);
      case 'constant':
        return printValue(expression.value, type);
      case 'parameter':
        return `$${expression.index + 1}`;
      case 'call': {
        const { name, operator } = scalarFunction(expression.function);
        return isInfix(expression)
          ? this.infix(operator, operands)
          : `${name}(${this.list(operands)})`;
      }
      case 'cast':
        return `${this.operand(operands[0])}::${definitionOf(type).name}`;
      case 'and':
      case 'or':
        return this.infix(kind, operands);
      case 'in-list': {
        const values = expression.hasNull ? [...expression.values, null] : expression.values;
        const texts = values.map((value) => printValue(value, operands[0].type));
        return `${this.operand(operands[0])} in (${texts.join(', ')})`;
      }
      default:
        return `${kind}(${this.list(operands)})`;
    }
  }

  private infix(operator, operands) {
    const isConnective = operator === 'and' || operator === 'or';
    const print = (operand) =>
      isConnective && operand.kind === 'call' ? this.expression(operand) : this.operand(operand);
    return operands.map(print).join(` ${operator} `);
  }

  private operand(expression) {
    return isInfix(expression) ? `(${this.expression(expression)})` : this.expression(expression);
  }
}

function isInfix({ kind, operands, function: id }) {
  if (kind === 'call') return operands.length === 2 && scalarFunction(id).operator !== undefined;
  return kind === 'and' || kind === 'or';
}
