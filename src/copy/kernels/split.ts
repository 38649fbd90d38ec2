/** Splits lines into references to their fields, for lines in which no field needs unescaping. */
import { equalBytes } from '../../kernels/bytes.ts';
import { type BytesItem, storeItem } from '../../kernels/item.ts';
import { type KernelBuilder, KernelCache } from '../../kernels/kernel.ts';
import { type Address, heapBytes, writeWord } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import { TEXT } from '../../types/sql-type.ts';
import { REFERENCE_SIZE } from '../../vectors/vector.ts';
import type { I32 } from '../../wasm/code.ts';
import type { Label, Local } from '../../wasm/function-builder.ts';
import { element, i32, i64 } from '../../wasm/instructions.ts';
import { type Chunk, RECORD_SIZE, ROW_END, ROW_START } from '../chunk.ts';
import { BACKSLASH, type CopyOptions, type Dialect, dialectOf } from '../options.ts';
import { needlesOf, skipTo } from './search.ts';

/** Where one field of every row goes: a reference and a NULL flag for each. */
export interface FieldSlots {
  readonly data: Address;
  readonly nulls: Address;
}

// A field's entry in the plan.
const DATA = 0;
const NULLS = 4;
const NULL_IF_BARE = 8;
const NULL_IF_QUOTED = 12;
const ENTRY_SIZE = 16;

export interface SplitPlan {
  readonly dialect: Dialect;
  readonly entries: Address;
  readonly fieldCount: number;
  readonly marker: Address;
}

export function planSplit(
  fields: readonly FieldSlots[],
  options: CopyOptions,
  region: Region,
): SplitPlan {
  const dialect = dialectOf(options);
  const marker = region.allocate(dialect.nullMarker.length);
  heapBytes.set(dialect.nullMarker, marker);
  // A final backslash would escape the delimiter after the marker.
  const isMarkerPlain = dialect.isCsv || dialect.nullMarker.at(-1) !== BACKSLASH;
  const entries = region.allocate(fields.length * ENTRY_SIZE);
  fields.forEach(({ data, nulls }, index) => {
    const entry = entries + index * ENTRY_SIZE;
    writeWord(entry + DATA, data);
    writeWord(entry + NULLS, nulls);
    writeWord(entry + NULL_IF_BARE, Number(isMarkerPlain && !options.forceNotNull.includes(index)));
    writeWord(entry + NULL_IF_QUOTED, Number(options.forceNull.includes(index)));
  });
  return { dialect, entries, fieldCount: fields.length, marker };
}

export interface SplitInput {
  readonly plan: SplitPlan;
  readonly chunk: Chunk;
  readonly first: number;
  readonly count: number;
  /** Fills all the slots of a row that the kernel doesn't take, or throws. */
  readonly splitOnHost: (row: number) => void;
}

type Code = KernelBuilder<SplitInput>;

const kernels = new KernelCache<SplitInput>();

export function splitLines(input: SplitInput): void {
  const { isCsv } = input.plan.dialect;
  kernels.get(String(isCsv), (code) => generate(code, isCsv)).run(input);
}

/** The line being split. */
interface Scan {
  readonly cursor: Local<'i32'>;
  readonly end: I32;
  readonly giveUp: Label;
}

function generate(code: Code, isCsv: boolean): void {
  const bytes = code.argument(({ chunk }) => chunk.bytes);
  const records = code.argument(({ chunk }) => chunk.records);
  const entries = code.argument(({ plan }) => plan.entries);
  const entriesEnd = code.argument(({ plan }) => plan.entries + plan.fieldCount * ENTRY_SIZE);
  const first = code.argument((input) => input.first);
  const endRow = code.argument((input) => input.first + input.count);
  const onHost = code.callback(['i32'], 'i32', (input, row) => {
    input.splitOnHost(row);
    return 0;
  });
  const fields = new FieldFinder(code, isCsv);
  code.for(first, endRow, (row) =>
    code.block((done) => {
      const record = code.let(element(records, row, RECORD_SIZE));
      const cursor = code.let(i32.add(bytes, i32.load(record, ROW_START)));
      const end = code.let(i32.add(bytes, i32.load(record, ROW_END)));
      code.block((giveUp) => {
        const splitField = (entry: I32) => {
          code.jump(giveUp, i32.greaterUnsigned(cursor, end));
          storeField(code, entry, row, fields.find(entry, { cursor, end, giveUp }));
          code.increment(cursor);
        };
        code.for(entries, entriesEnd, splitField, ENTRY_SIZE);
        code.jump(done, i32.greaterUnsigned(cursor, end));
      });
      code.discard(code.call(onHost, row));
    }),
  );
}

interface FoundField extends BytesItem {
  readonly isNull: I32;
}

function storeField(code: Code, entry: I32, row: I32, field: FoundField): void {
  const slot = code.let(element(i32.load(entry, DATA), row, REFERENCE_SIZE));
  code.emit(storeItem(slot, field, REFERENCE_SIZE));
  code.if(field.isNull, () => code.emit(i64.store(slot, 0)));
  code.emit(i32.store8(i32.add(i32.load(entry, NULLS), row), field.isNull));
}

const textAt = (address: I32, length: I32): BytesItem => ({
  form: 'bytes',
  type: TEXT,
  address,
  length,
});

/** Generates the code for one field, which leaves the cursor on its delimiter or the line's end. */
class FieldFinder {
  private readonly delimiter: I32;
  private readonly quote: I32;
  private readonly escape: I32;
  private readonly marker: BytesItem;

  constructor(
    private readonly code: Code,
    private readonly isCsv: boolean,
  ) {
    this.delimiter = code.argument(({ plan }) => plan.dialect.delimiter);
    this.quote = code.argument(({ plan }) => plan.dialect.quote);
    this.escape = code.argument(({ plan }) => plan.dialect.escape);
    this.marker = textAt(
      code.argument(({ plan }) => plan.marker),
      code.argument(({ plan }) => plan.dialect.nullMarker.length),
    );
  }

  find(entry: I32, scan: Scan): FoundField {
    const { code } = this;
    const { cursor, end, giveUp } = scan;
    const start = code.let(cursor);
    const mayBeNull = code.let(i32.load(entry, NULL_IF_BARE));
    const special = this.isCsv ? this.quote : BACKSLASH;
    skipTo(code, cursor, end, needlesOf(code, [this.delimiter, special]));
    const length = code.let(i32.subtract(cursor, start));
    code.if(i32.isZero(this.endsField(scan)), () => {
      if (this.isCsv) {
        code.jump(giveUp, length);
        code.increment(start);
        code.set(length, this.skipQuoted(scan));
        code.set(mayBeNull, i32.load(entry, NULL_IF_QUOTED));
      } else {
        // The one field with a backslash that needs no unescaping is the marker.
        code.set(length, this.marker.length);
        code.set(cursor, i32.add(start, length));
        code.jump(giveUp, i32.or(i32.greaterUnsigned(cursor, end), i32.isZero(mayBeNull)));
        code.jump(giveUp, i32.isZero(equalBytes(code, textAt(start, length), this.marker)));
      }
      code.jump(giveUp, i32.isZero(this.endsField(scan)));
    });
    const field = textAt(start, length);
    const isNull = code.let(i32.and(mayBeNull, equalBytes(code, field, this.marker)));
    return { ...field, isNull };
  }

  private endsField({ cursor, end }: Scan): I32 {
    return i32.or(i32.equal(cursor, end), i32.equal(i32.load8Unsigned(cursor), this.delimiter));
  }

  /** From the opening quote to past the closing one. Gives the length between them. */
  private skipQuoted({ cursor, end, giveUp }: Scan): I32 {
    const { code } = this;
    code.increment(cursor);
    const start = code.let(cursor);
    skipTo(code, cursor, end, needlesOf(code, [this.quote, this.escape]));
    const isClosed = i32.equal(i32.load8Unsigned(cursor), this.quote);
    code.jump(giveUp, i32.or(i32.equal(cursor, end), i32.isZero(isClosed)));
    const length = code.let(i32.subtract(cursor, start));
    code.increment(cursor);
    return length;
  }
}
