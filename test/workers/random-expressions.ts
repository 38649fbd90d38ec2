/** Seeded random columns and expressions, drawn from every function that claims a kernel. */
import { builtInFunctions } from '../../src/functions/registry.ts';
import { call, constant } from '../../src/plan/expression-builders.ts';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { findTypeByName, parseValue } from '../../src/types/registry.ts';
import { BOOLEAN, sqlType } from '../../src/types/sql-type.ts';

const words = (text) => text.split(' ');

/** For each type: values that kernels should take, and values at the edges. */
const VALUES = {
  bool: [words('t f'), words('t')],
  int2: [words('1 2 -3 7 100'), words('0 -1 32767 -32768 181 182')],
  int4: [words('1 2 3 5 -4 1000'), words('0 -1 2147483647 -2147483648 46341 128 -129')],
  int8: [
    words('1 2 -5 70000 3000000000'),
    words('0 -1 9223372036854775807 -9223372036854775808 36028797018963968 9007199254740993'),
  ],
  float4: [words('1.5 -2.25 0.1 3'), words('0 -0 NaN Infinity 3e38 1e-44')],
  float8: [words('1.5 -2.5 0.1 3 2.5'), words('0 -0 NaN Infinity -Infinity 1e308 5e-324 3e9')],
  numeric: [
    words('1.00 2.50 -0.05 1234.56 -2.50'),
    words(
      '0 1 1.0 2.5 0.001 NaN Infinity -Infinity 360287970189639.67 -360287970189639.68 1e30 1e-21 ' +
        '2.50000000000000000000000001 0.3333333333333333 90071992547409.93',
    ),
  ],
  text: [
    ['', 'a', 'ab', 'abc', 'b%c', 'äb€', 'the quick brown fox jumps over abc', 'a_c'],
    ['ab ', '😀', '\uffff', 'the quick brown fox jumps over abd', 'ab'.repeat(200)],
  ],
  bpchar: [
    ['a  ', 'ab ', 'abc', '   ', 'ä  '],
    ['a', '', 'a\t ', `a${' '.repeat(20)}`],
  ],
  date: [
    words('1995-03-15 2000-02-29 1999-12-31 2000-01-01 1900-03-01 2400-12-31'),
    ['infinity', '-infinity', '0001-01-01', '0001-12-31 BC', '5874897-12-31', '4714-11-24 BC'],
  ],
  timestamp: [
    ['1995-03-15 10:00', '1999-12-31 23:59:59.999999', '2000-01-01', '2024-02-29 12:00'],
    ['infinity', '-infinity', '294276-12-31', '0001-12-31 23:00 BC'],
  ],
  interval: [['1 day', '24 hours', '1 month', '-3 minutes'], ['30 days']],
};

const CONSTANT_OPERANDS = {
  like: [1, words('% a% %c %b% a_c _ %_b% %o%o%abc ä_€ %\\%% a\\_c %ab%ab% __% %b_ abc %€ a%a')],
  extract: [0, words('year month day quarter YEAR dow')],
};
CONSTANT_OPERANDS['not-like'] = CONSTANT_OPERANDS.like;

const typeNamed = (name) => sqlType(findTypeByName(name).oid);
export const TYPE_NAMES = Object.keys(VALUES);

export const kernelFunctions = builtInFunctions.filter(
  ({ kind, kernel, comparison, promotesTo, parameters, result }) =>
    kind === 'scalar' &&
    (kernel || comparison) &&
    !promotesTo &&
    [...parameters, result].every(({ name }) => name in VALUES),
);

export class RandomExpressions {
  columns = [];

  constructor(private state) {}

  below(limit) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  value(name, edge = false) {
    return parseValue(this.pick(VALUES[name][Number(edge)]), typeNamed(name), DEFAULT_FORMAT);
  }

  /** One value at an edge is enough to send a batch to the scalar code, so most have one or none. */
  valuesOf({ name }, count) {
    const nullable = this.below(3) === 0;
    const values = Array.from({ length: count }, () =>
      nullable && this.below(5) === 0 ? null : this.value(name),
    );
    for (let edges = this.pick([0, 0, 1, 1, 20]); edges > 0; edges--) {
      values[this.below(count)] = this.value(name, true);
    }
    return values;
  }

  leaf(name) {
    const type = typeNamed(name);
    const choice = this.below(20);
    if (choice === 0) return constant(null, type);
    if (choice < 6) return constant(this.value(name, choice === 1), type);
    const column = { kind: 'column', id: this.columns.length, name, type };
    this.columns.push(column);
    return column;
  }

  callOf(declared, depth) {
    const [position, texts] = CONSTANT_OPERANDS[declared.kernel] ?? [];
    const operands = declared.parameters.map(({ name }, index) =>
      index === position ? constant(this.pick(texts), typeNamed(name)) : this.of(name, depth - 1),
    );
    return call(declared, operands);
  }

  of(name, depth) {
    if (depth === 0) return this.leaf(name);
    const type = typeNamed(name);
    const sub = (of = name) => this.of(of, this.below(depth));
    const forms = [
      () => ({ kind: 'case', type, operands: [sub('bool'), sub(), sub('bool'), sub(), sub()] }),
      () => ({ kind: this.pick(['coalesce', 'greatest']), type, operands: [sub(), sub()] }),
    ];
    const calls = kernelFunctions.filter(({ result }) => result.name === name);
    if (calls.length > 0) forms.push(...Array(4).fill(() => this.callOf(this.pick(calls), depth)));
    if (name === 'bool') forms.push(...this.tests(sub));
    return this.pick(forms)();
  }

  tests(sub) {
    const name = this.pick(TYPE_NAMES);
    const test = (kind, ...operands) => ({ kind, type: BOOLEAN, operands });
    const list = (length) => Array.from({ length }, () => this.value(name, this.below(3) === 0));
    return [
      () => test(this.pick(['and', 'or']), sub(), sub(), sub()),
      () => test('not', sub()),
      () => test('is-null', sub(name)),
      () => test('not-distinct', sub(name), sub(name)),
      () => ({
        ...test('in-list', sub(name)),
        values: list(this.pick([1, 3, 12])),
        hasNull: this.below(4) === 0,
      }),
    ];
  }
}
