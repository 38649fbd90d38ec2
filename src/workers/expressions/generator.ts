/** Turns an expression into the body of a kernel's loop. */
import { required } from '../../errors/invariant.ts';
import type { Comparison } from '../../functions/declaration.ts';
import { scalarFunction } from '../../functions/registry.ts';
import { asIntegers, compareItems, equalItems, notDistinct } from '../../kernels/compare.ts';
import { anyNull, expectForm, type Item, type ItemReader } from '../../kernels/item.ts';
import type { Call, Expression } from '../../plan/expression.ts';
import { expressionKey } from '../../plan/expression-analysis.ts';
import { BOOLEAN } from '../../types/sql-type.ts';
import type { I32 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32, i64 } from '../../wasm/instructions.ts';
import { generateCase, generateCoalesce, generateConnective } from './conditionals.ts';
import { generateMembership } from './membership.ts';
import { type Generation, KERNEL_FAILED } from './generation.ts';
import { OPERATIONS } from './operations.ts';

/** Computes one row's values. A column's identifier is the position of its reader. */
export class ExpressionGenerator implements Generation {
  /** What this row has already computed on every path to here. */
  private computed = new Map<string, Item>();

  constructor(
    readonly code: FunctionBuilder,
    readonly readers: readonly ItemReader[],
    private readonly row: I32,
  ) {}

  generate(expression: Expression): Item {
    const key = expressionKey(expression);
    const item = this.computed.get(key) ?? this.compute(expression);
    this.computed.set(key, item);
    return item;
  }

  conditionally<T>(generate: () => T): T {
    const certain = this.computed;
    this.computed = new Map(certain);
    const result = generate();
    this.computed = certain;
    return result;
  }

  failIf(condition: I32, isNull?: I32): void {
    const fails = isNull ? i32.select(isNull, 0, condition) : condition;
    this.code.if(fails, () => this.code.return(i32.constant(KERNEL_FAILED)));
  }

  private compute(expression: Expression): Item {
    switch (expression.kind) {
      case 'column':
        return this.readers[expression.id](this.row);
      case 'call':
        return this.call(expression);
      case 'cast':
        return { ...this.generate(expression.operands[0]), type: expression.type };
      case 'and':
      case 'or':
        return generateConnective(this, expression);
      case 'not': {
        const { value, isNull } = expectForm(this.generate(expression.operands[0]), 'boolean');
        return this.boolean(i32.isZero(value), isNull);
      }
      case 'is-null':
        return this.boolean(this.generate(expression.operands[0]).isNull ?? i32.constant(0));
      case 'not-distinct': {
        const [left, right] = expression.operands.map((operand) => this.generate(operand));
        return this.boolean(notDistinct(this.code, left, right));
      }
      case 'case':
        return generateCase(this, expression);
      case 'coalesce':
        return generateCoalesce(this, expression);
      case 'in-list':
        return generateMembership(this, expression);
      default:
        throw new Error(`no kernel computes a ${expression.kind}`);
    }
  }

  private call(expression: Call): Item {
    const { comparison, kernel } = scalarFunction(expression.function);
    // Constants that are still in the tree are for the operation to read.
    const operands = expression.operands.filter(({ kind }) => kind !== 'constant');
    const items = operands.map((operand) => this.generate(operand));
    const isNull = anyNull(this.code, items);
    if (comparison) return this.boolean(holds(this.code, comparison, items[0], items[1]), isNull);
    const operation = OPERATIONS[required(kernel, 'kernel')];
    const failIf = (condition: I32) =>
      this.failIf(condition, operation.takesNulls ? undefined : isNull);
    const site = { code: this.code, call: expression, type: expression.type, isNull, failIf };
    const result = operation.generate(site, items);
    if (operation.takesNulls) return result;
    const hasOwnNulls = result.isNull !== undefined && result.isNull !== isNull;
    return { ...result, isNull: hasOwnNulls ? anyNull(this.code, [...items, result]) : isNull };
  }

  private boolean(value: I32, isNull?: I32): Item {
    return { form: 'boolean', type: BOOLEAN, value: this.code.let(value), isNull };
  }
}

const ORDER_TESTS = { '<': 'less', '<=': 'atMost', '>': 'greater', '>=': 'atLeast' } as const;

function holds(code: FunctionBuilder, comparison: Comparison, left: Item, right: Item): I32 {
  if (comparison === '=') return equalItems(code, left, right);
  if (comparison === '<>') return i32.isZero(equalItems(code, left, right));
  const test = ORDER_TESTS[comparison];
  const integers = asIntegers(code, left, right);
  return integers ? i64[test](...integers) : i32[test](compareItems(code, left, right), 0);
}
