/** Turns references to fields into items of a column's type, in place. */
import { type KernelBuilder, KernelCache } from '../../kernels/kernel.ts';
import type { Address } from '../../memory/heap.ts';
import { NO_MODIFIER, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { LENGTH_OFFSET } from '../../types/text.ts';
import { REFERENCE_SIZE } from '../../vectors/vector.ts';
import { element, i32, i64 } from '../../wasm/instructions.ts';
import { type FieldParser, FieldScanner } from './field-scanner.ts';
import { parseDate, timestampParser } from './parse-dates.ts';
import { floatParser, integerParser, numericParser } from './parse-numbers.ts';
import { boundedTextParser, paddedTextParser } from './parse-text.ts';
import type { FieldSlots } from './split.ts';

const parseBoolean: FieldParser = (field) => {
  const isTrue = field.accept('t1');
  field.code.if(i32.isZero(isTrue), () => field.require(field.accept('f0')));
  field.requireEnd();
  return i64.extendUnsigned(isTrue);
};

/** By type, given its modifier. Each takes only spellings whose value is beyond doubt. */
const PARSERS = new Map<number, (modifier: number) => FieldParser | undefined>([
  [TypeOid.bool, () => parseBoolean],
  [TypeOid.int2, () => integerParser(16)],
  [TypeOid.int4, () => integerParser(32)],
  [TypeOid.int8, () => integerParser(64)],
  [TypeOid.float4, () => floatParser('single')],
  [TypeOid.float8, () => floatParser('double')],
  [TypeOid.numeric, numericParser],
  [TypeOid.date, () => parseDate],
  [TypeOid.timestamp, timestampParser],
  [TypeOid.varchar, (modifier) => boundedTextParser(modifier - LENGTH_OFFSET)],
  [TypeOid.bpchar, (modifier) => paddedTextParser(modifier - LENGTH_OFFSET)],
]);

const VERBATIM_TYPES = new Set<number>([TypeOid.text, TypeOid.varchar, TypeOid.bpchar]);

export interface ConvertInput {
  readonly type: SqlType;
  readonly slots: FieldSlots;
  readonly first: number;
  readonly count: number;
  readonly region: Address;
  /** Converts a field that the kernel doesn't take, or throws. */
  readonly convertOnHost: (row: number) => void;
}

const kernels = new KernelCache<ConvertInput>();

export function convertFields(input: ConvertInput): void {
  const { oid, modifier } = input.type;
  if (modifier === NO_MODIFIER && VERBATIM_TYPES.has(oid)) return;
  const build = (code: KernelBuilder<ConvertInput>) => generate(code, PARSERS.get(oid)?.(modifier));
  kernels.get(`${oid}|${modifier}`, build).run(input);
}

function generate(code: KernelBuilder<ConvertInput>, parse: FieldParser | undefined): void {
  const data = code.argument(({ slots }) => slots.data);
  const nulls = code.argument(({ slots }) => slots.nulls);
  const region = code.argument((input) => input.region);
  const first = code.argument((input) => input.first);
  const endRow = code.argument((input) => input.first + input.count);
  const onHost = code.callback(['i32'], 'i32', (input, row) => {
    input.convertOnHost(row);
    return 0;
  });
  code.for(first, endRow, (row) =>
    code.block((done) => {
      code.jump(done, i32.load8Unsigned(i32.add(nulls, row)));
      code.block((giveUp) => {
        if (!parse) return;
        const slot = code.let(element(data, row, REFERENCE_SIZE));
        const [length, address] = [code.let(i32.load(slot)), code.let(i32.load(slot, 4))];
        code.emit(i64.store(slot, parse(new FieldScanner(code, address, length, region, giveUp))));
        code.jump(done);
      });
      code.discard(code.call(onHost, row));
    }),
  );
}
