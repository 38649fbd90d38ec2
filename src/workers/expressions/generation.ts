import { expectForm, type Item, type ItemReader } from '../../kernels/item.ts';
import type { Call, Expression } from '../../plan/expression.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { I32 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32 } from '../../wasm/instructions.ts';

/** What a kernel returns when the scalar implementations must take the batch. */
export const KERNEL_FAILED = -1;

/** The generator, as the forms with control flow of their own see it. */
export interface Generation {
  readonly code: FunctionBuilder;
  readonly readers: readonly ItemReader[];
  generate(expression: Expression): Item;
  /** Wraps code that may be skipped, whose values must not be reused after it. */
  conditionally<T>(generate: () => T): T;
}

/** One call of a strict function. Its code also runs on the items that lie under NULLs. */
export interface CallSite {
  readonly code: FunctionBuilder;
  readonly call: Call;
  readonly type: SqlType;
  readonly isNull: I32 | undefined;
  /** Gives the batch up, unless the result is NULL anyway. */
  readonly failIf: (condition: I32) => void;
}

export interface Operation {
  /** The operand that must be a constant, because the code is specialised to its value. */
  readonly constantOperand?: number;
  /** The function is not strict: `generate` alone says when the result is NULL. */
  readonly takesNulls?: boolean;
  /** Sees that operand already as a constant. */
  covers(call: Call): boolean;
  /** `items` are the other operands. The result may be NULL for reasons of its own. */
  generate(site: CallSite, items: readonly Item[]): Item;
}

/** 1 when a boolean is neither false nor NULL. */
export function isTrueItem(item: Item): I32 {
  const { value, isNull } = expectForm(item, 'boolean');
  return isNull ? i32.and(value, i32.xor(isNull, 1)) : value;
}

export function constantText(call: Call, operand: number): string | undefined {
  const constant = call.operands[operand];
  const value = constant.kind === 'constant' ? constant.value : null;
  return typeof value === 'string' ? value : undefined;
}
