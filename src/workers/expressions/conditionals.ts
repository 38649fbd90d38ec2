/** The forms that compute an operand only for some rows. */
import { packedWord } from '../../kernels/decimal.ts';
import { expectForm, type Item } from '../../kernels/item.ts';
import type { Expression, Special } from '../../plan/expression.ts';
import { asComparison } from '../../plan/expression-analysis.ts';
import { definitionOf } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import { type Code, type I32, toCode, type ValueType } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32 } from '../../wasm/instructions.ts';
import { type Generation, isTrueItem } from './generation.ts';

/** Cheaper to compute than a mispredicted branch around it. */
function isCheap(expression: Expression): boolean {
  if (expression.kind === 'column') return !['text', 'blob'].includes(layoutOf(expression));
  const isTest = ['and', 'or', 'not', 'is-null'].includes(expression.kind);
  const simple = isTest || asComparison(expression) !== undefined;
  return simple && 'operands' in expression && expression.operands.every(isCheap);
}

const layoutOf = ({ type }: Expression) => definitionOf(type).layout;

export function generateConnective(generation: Generation, expression: Special): Item {
  const { code } = generation;
  const isAnd = expression.kind === 'and';
  const [decided, sawNull] = [0, 0].map((zero) => code.let(i32.constant(zero)));
  const addOperand = (operand: Expression): boolean => {
    const item = expectForm(generation.generate(operand), 'boolean');
    const decides = isTrueItem(isAnd ? { ...item, value: i32.isZero(item.value) } : item);
    code.set(decided, i32.or(decided, decides));
    if (item.isNull) code.set(sawNull, i32.or(sawNull, item.isNull));
    return item.isNull !== undefined;
  };
  const nullable = generation.conditionally(() =>
    code.block((end) =>
      expression.operands.map((operand, index) => {
        if (index > 0 && !isCheap(operand)) code.jump(end, decided);
        return addOperand(operand);
      }),
    ),
  );
  const isNull = nullable.includes(true) ? code.let(i32.select(decided, 0, sawNull)) : undefined;
  const value = isAnd ? code.let(i32.isZero(decided)) : decided;
  return { form: 'boolean', type: expression.type, value, isNull };
}

interface Branch {
  /** Absent for the constant NULL. */
  readonly item: Item | undefined;
  readonly atEnd: (generate: () => void) => void;
}

function branchOf(generation: Generation, result: Expression): Branch {
  const item = result.kind === 'constant' ? undefined : generation.generate(result);
  return { item, atEnd: generation.code.reserve() };
}

export function generateCase(generation: Generation, { operands, type }: Special): Item {
  const { code } = generation;
  const branches: Branch[] = [];
  const addBranch = (result: Expression) =>
    branches.push(generation.conditionally(() => branchOf(generation, result)));
  generation.conditionally(() =>
    code.block((end) => {
      for (let index = 0; index < operands.length - 1; index += 2) {
        code.if(isTrueItem(generation.generate(operands[index])), () => {
          addBranch(operands[index + 1]);
          code.jump(end);
        });
      }
      addBranch(operands[operands.length - 1]);
    }),
  );
  return mergeBranches(code, branches, type);
}

export function generateCoalesce(generation: Generation, { operands, type }: Special): Item {
  const { code } = generation;
  const branches: Branch[] = [];
  generation.conditionally(() =>
    code.block((end) => {
      for (const [index, operand] of operands.entries()) {
        const item = generation.generate(operand);
        if (!item.isNull || index === operands.length - 1) {
          branches.push({ item, atEnd: code.reserve() });
          return;
        }
        code.if(i32.isZero(item.isNull), () => {
          branches.push({ item: { ...item, isNull: undefined }, atEnd: code.reserve() });
          code.jump(end);
        });
      }
    }),
  );
  return mergeBranches(code, branches, type);
}

/** One item for the result of whichever branch ran, in a form that can hold them all. */
function mergeBranches(code: FunctionBuilder, branches: readonly Branch[], type: SqlType): Item {
  function merge<T extends ValueType>(of: T, part: (item: Item) => Code<T>, whenNull = 0): Code<T> {
    const local = code.declare(of);
    for (const { item, atEnd } of branches) {
      atEnd(() => code.set(local, item ? part(item) : toCode(of, whenNull)));
    }
    return local;
  }
  const nullable = branches.some(({ item }) => !item || item.isNull);
  const nullFlag = (item: Item): I32 => item.isNull ?? i32.constant(0);
  const common = { type, isNull: nullable ? merge('i32', nullFlag, 1) : undefined };
  const items = branches.flatMap(({ item }) => item ?? []);
  switch (definitionOf(type).layout) {
    case 'boolean': {
      const value = merge('i32', (item) => expectForm(item, 'boolean').value);
      return { ...common, form: 'boolean', value };
    }
    case 'float64': {
      const value = merge('f64', (item) => expectForm(item, 'float').value);
      return { ...common, form: 'float', value };
    }
    case 'text':
    case 'blob': {
      const address = merge('i32', (item) => expectForm(item, 'bytes').address);
      const length = merge('i32', (item) => expectForm(item, 'bytes').length);
      return { ...common, form: 'bytes', address, length };
    }
    default: {
      const exact = items.filter((item) => item.form === 'exact');
      const scale = exact.at(0)?.scale ?? 0;
      if (exact.length < items.length || exact.some((item) => item.scale !== scale)) {
        return { ...common, form: 'packed', value: merge('i64', (item) => packedWord(code, item)) };
      }
      const value = merge('i64', (item) => expectForm(item, 'exact').value);
      const bits = Math.max(1, ...exact.map((item) => item.bits));
      return { ...common, form: 'exact', value, scale, bits };
    }
  }
}
