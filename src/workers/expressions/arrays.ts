/** Kernels that look into arrays. Long searches are left to scalar code, which can sort first. */
import { elementOf } from '../../functions/polymorphism.ts';
import {
  type ArrayView,
  canReadElements,
  elementAt,
  forEachElement,
  mustStep,
  viewArray,
} from '../../kernels/arrays.ts';
import { equalItems } from '../../kernels/compare.ts';
import { anyNull, expectForm, type Item, unlessNull } from '../../kernels/item.ts';
import { plainType, type SqlType } from '../../types/sql-type.ts';
import type { I32 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32, i64 } from '../../wasm/instructions.ts';
import type { CallSite, Operation } from './generation.ts';

/** The most elements that a kernel steps over or compares for one row. */
const MOST_STEPS = 4096;

const elementTypeIn = ({ type }: { type: SqlType }) => plainType(elementOf(type));

function integer({ code, type }: CallSite, value: I32, isNull?: I32): Item {
  return { form: 'exact', type, value: code.let(i64.extend(value)), scale: 0, bits: 32, isNull };
}

export const arraySize: Operation = {
  covers: () => true,
  generate: (site, [array]) => integer(site, viewArray(site.code, array).size),
};

export const arrayLength: Operation = {
  covers: () => true,
  generate(site, [array, dimension]) {
    const { dimensionCount, size } = viewArray(site.code, array);
    site.failIf(i32.greater(dimensionCount, 1));
    const isFirst = i64.equal(expectForm(dimension, 'exact').value, 1);
    return integer(site, size, site.code.let(i32.isZero(i32.and(isFirst, dimensionCount))));
  },
};

export const arrayElement: Operation = {
  covers: ({ operands, type }) => operands.length === 2 && canReadElements(type),
  generate({ code, type, failIf }, [array, subscript]) {
    const view = viewArray(code, array);
    const wide = code.let(
      i64.subtract(expectForm(subscript, 'exact').value, i64.extend(view.lower)),
    );
    const isInside = i32.and(
      i32.equal(view.dimensionCount, 1),
      i64.lessUnsigned(wide, i64.extend(view.size)),
    );
    const offset = code.let(i32.select(isInside, i32.wrap(wide), -1));
    failIf(i32.and(mustStep(view, type), i32.greater(offset, MOST_STEPS)));
    return elementAt(code, view, offset, type);
  },
};

/** 1 if the value, unless it is NULL, equals an element that is not. */
function isAmong(code: FunctionBuilder, value: Item, view: ArrayView, type: SqlType): I32 {
  const found = code.let(i32.constant(0));
  unlessNull(code, value.isNull, () =>
    code.block((done) =>
      forEachElement(code, view, type, (element) =>
        unlessNull(code, element.isNull, () => {
          code.set(found, equalItems(code, value, element));
          code.jump(done, found);
        }),
      ),
    ),
  );
  return found;
}

function membership(isNegated: boolean): Operation {
  return {
    takesNulls: true,
    covers: ({ operands }) => canReadElements(elementTypeIn(operands[1])),
    generate({ code, type, failIf }, [value, array]) {
      const view = viewArray(code, array);
      failIf(i32.greater(view.size, MOST_STEPS));
      const found = isAmong(code, value, view, elementTypeIn(array));
      const valueIsNull = i32.and(value.isNull ?? i32.constant(0), i32.notEqual(view.size, 0));
      const isOpen = i32.or(valueIsNull, i32.and(view.hasNulls, i32.isZero(found)));
      const result = code.let(i32.xor(found, Number(isNegated)));
      const unknown: Item = { form: 'boolean', type, value: result, isNull: code.let(isOpen) };
      return { ...unknown, isNull: anyNull(code, [array, unknown]) };
    },
  };
}

export const isMember = membership(false);
export const isNoMember = membership(true);

/** Tests whether all, or any, of the elements of the operand at `sought` are in the other. */
function setTest(sought: 0 | 1, quantifier: 'all' | 'any'): Operation {
  return {
    covers: ({ operands }) => canReadElements(elementTypeIn(operands[0])),
    generate({ code, type, failIf }, arrays) {
      const [needles, haystack] = [sought, 1 - sought].map((at) => viewArray(code, arrays[at]));
      const steps = i64.multiply(i64.extend(needles.size), i64.extend(haystack.size));
      failIf(i64.greater(steps, MOST_STEPS));
      const element = elementTypeIn(arrays[0]);
      const value = code.let(i32.constant(Number(quantifier === 'all')));
      code.block((done) =>
        forEachElement(code, needles, element, (needle) => {
          code.set(value, isAmong(code, needle, haystack, element));
          code.jump(done, quantifier === 'all' ? i32.isZero(value) : value);
        }),
      );
      return { form: 'boolean', type, value };
    },
  };
}

export const arrayContains = setTest(1, 'all');
export const arrayIsContained = setTest(0, 'all');
export const arraysOverlap = setTest(0, 'any');
