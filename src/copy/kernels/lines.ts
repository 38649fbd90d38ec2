/** Records plain lines, and stops at the first that needs the line reader or more data. */
import { type KernelBuilder, KernelCache } from '../../kernels/kernel.ts';
import type { I32 } from '../../wasm/code.ts';
import type { Label } from '../../wasm/function-builder.ts';
import { element, i32 } from '../../wasm/instructions.ts';
import { type Chunk, RECORD_SIZE, ROW_END, ROW_LINE, ROW_START } from '../chunk.ts';
import type { LineEnding } from '../line-reader.ts';
import { BACKSLASH, CARRIAGE_RETURN, type Dialect, NEWLINE, PERIOD } from '../options.ts';
import { needlesOf, skipTo } from './search.ts';

export interface LinesInput {
  readonly chunk: Chunk;
  readonly dialect: Dialect;
  readonly ending: LineEnding;
  /** The offset of the next line, and the number of the one before it. */
  readonly start: number;
  readonly lineNumber: number;
  readonly rowLimit: number;
}

type Code = KernelBuilder<LinesInput>;

const kernels = new KernelCache<LinesInput>();

/** Gives the chunk's new number of rows. */
export function recordPlainLines(input: LinesInput): number {
  const { dialect, ending } = input;
  const key = `${dialect.isCsv}${ending}`;
  return kernels.get(key, (code) => generate(code, dialect.isCsv, ending)).run(input);
}

function generate(code: Code, isCsv: boolean, ending: LineEnding): void {
  const bytes = code.argument(({ chunk }) => chunk.bytes);
  const records = code.argument(({ chunk }) => chunk.records);
  const rowCount = code.argument(({ chunk }) => chunk.rowCount);
  const rowLimit = code.argument((input) => input.rowLimit);
  const start = code.argument((input) => input.start);
  const lineNumber = code.argument((input) => input.lineNumber);
  code.while(i32.less(rowCount, rowLimit), (stop) => {
    const lineBreak = findLineBreak(code, i32.add(bytes, start), isCsv, stop);
    const load = ending.length === 1 ? i32.load8Unsigned : i32.load16Unsigned;
    const expected = Buffer.from(ending).readUIntLE(0, ending.length);
    code.jump(stop, i32.notEqual(load(lineBreak), expected));
    const end = i32.subtract(lineBreak, bytes);
    const record = code.let(element(records, rowCount, RECORD_SIZE));
    code.increment(rowCount);
    code.increment(lineNumber);
    code.emit(i32.store(record, start, ROW_START));
    code.emit(i32.store(record, end, ROW_END));
    code.emit(i32.store(record, lineNumber, ROW_LINE));
    code.set(start, i32.add(end, ending.length));
  });
  code.return(rowCount);
}

/** The address of the line's break, which has at least one byte after it. */
function findLineBreak(code: Code, start: I32, isCsv: boolean, stop: Label): I32 {
  const lastByte = code.argument(({ chunk }) => chunk.bytes + chunk.length - 1);
  const quote = code.argument(({ dialect }) => dialect.quote);
  const escape = code.argument(({ dialect }) => dialect.escape);
  const specials = isCsv ? [quote, escape] : [BACKSLASH];
  const needles = needlesOf(code, [NEWLINE, CARRIAGE_RETURN, ...specials]);
  const cursor = code.let(start);
  const isQuoted = code.let(i32.constant(0));
  const byte = i32.load8Unsigned(cursor);
  if (isCsv) code.jump(stop, i32.equal(byte, BACKSLASH));
  code.loop((found) => {
    skipTo(code, cursor, lastByte, needles);
    code.jump(stop, i32.equal(cursor, lastByte));
    code.jump(found, i32.or(i32.equal(byte, NEWLINE), i32.equal(byte, CARRIAGE_RETURN)));
    if (isCsv) {
      code.jump(stop, i32.and(isQuoted, i32.notEqual(byte, quote)));
      code.set(isQuoted, i32.xor(isQuoted, i32.equal(byte, quote)));
    } else {
      code.jump(stop, i32.equal(i32.load8Unsigned(cursor, 1), PERIOD));
    }
    code.increment(cursor, isCsv ? 1 : 2);
  });
  code.jump(stop, isQuoted);
  return cursor;
}
