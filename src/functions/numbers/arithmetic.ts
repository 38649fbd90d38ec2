import { numericType } from '../../types/numeric/definition.ts';
import { type FunctionFamily, scalar, type ScalarFunction } from '../declaration.ts';
import {
  float4Operations,
  float8Operations,
  int2Operations,
  int4Operations,
  int8Operations,
  numericOperations,
  type Operations,
} from './operations.ts';

// PostgreSQL's names end in `suffix`, as `int4pl` does, but those of numeric in `word`.
const INFIX = [
  { kernel: 'add', operator: '+', suffix: 'pl', word: 'add' },
  { kernel: 'subtract', operator: '-', suffix: 'mi', word: 'sub' },
  { kernel: 'multiply', operator: '*', suffix: 'mul', word: 'mul' },
  { kernel: 'divide', operator: '/', suffix: 'div', word: 'div' },
  { kernel: 'modulo', operator: '%', suffix: 'mod', word: 'mod' },
] as const;

function nameOf({ type }: Operations, suffix: string, word: string): string {
  return type === numericType ? `numeric_${word}` : type.name + suffix;
}

function infixOperators(operations: Operations): ScalarFunction[] {
  const { type } = operations;
  return INFIX.flatMap(({ kernel, operator, suffix, word }) => {
    const apply = operations[kernel]?.bind(operations);
    if (!apply) return [];
    const declare = (name: string, symbol?: string) =>
      scalar(name, [type, type], type, ([left, right]) => apply(left, right), {
        kernel,
        operator: symbol,
      });
    const infix = declare(nameOf(operations, suffix, word), operator);
    return kernel === 'modulo' ? [infix, declare('mod')] : [infix];
  });
}

function prefixOperators(operations: Operations): ScalarFunction[] {
  const { type } = operations;
  const declare = (name: string, kernel: 'negate' | 'absolute', operator?: string) =>
    scalar(name, [type], type, ([value]) => operations[kernel](value), { kernel, operator });
  return [
    declare(nameOf(operations, 'um', 'uminus'), 'negate', '-'),
    declare(nameOf(operations, 'abs', 'abs'), 'absolute', '@'),
    declare('abs', 'absolute'),
    scalar(nameOf(operations, 'up', 'uplus'), [type], type, ([value]) => value, { operator: '+' }),
  ];
}

const ALL_OPERATIONS: readonly Operations[] = [
  int2Operations,
  int4Operations,
  int8Operations,
  float4Operations,
  float8Operations,
  numericOperations,
];

export const arithmeticFamily: FunctionFamily = {
  functions: ALL_OPERATIONS.flatMap((operations) => [
    ...infixOperators(operations),
    ...prefixOperators(operations),
  ]),
};
