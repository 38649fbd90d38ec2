import {
  type Bytes,
  type Code,
  type I32,
  type Operand,
  type Statement,
  toCode,
  TYPE_CODES,
  unsignedLeb,
  type ValueType,
} from './code.ts';
import { i32 } from './instructions.ts';

export interface Local<T extends ValueType> extends Code<T> {
  readonly index: number;
}

/** A place that code inside a block or a loop can jump to. */
export interface Label {
  readonly depth: number;
}

/** A function that generated code can call: more generated code, or JavaScript. */
export interface Callee<P extends readonly ValueType[], R extends ValueType> {
  readonly parameters: P;
  readonly result: R;
  readonly generate?: (code: FunctionBuilder) => void;
  readonly host?: CallableFunction;
}

export type AnyCallee = Callee<readonly ValueType[], ValueType>;

/** Structured statements, written in the order in which they run. */
export class FunctionBuilder {
  private readonly locals: ValueType[] = [];
  private readonly prologue: Bytes[] = [];
  private body: Bytes[] = [];
  private depth = 0;
  private parametersTaken = 0;

  constructor(
    private readonly parameters: readonly ValueType[],
    private readonly link: (callee: AnyCallee) => Bytes,
  ) {}

  /** The next parameter, in order. */
  parameter<T extends ValueType>(type: T): Local<T> {
    if (this.parameters[this.parametersTaken] !== type) throw new Error('wrong parameter type');
    return localAt(type, this.parametersTaken++);
  }

  /** Computes a value once, into a new local. */
  let<T extends ValueType>(value: Code<T>): Local<T> {
    const local = this.declare(value.type);
    this.set(local, value);
    return local;
  }

  declare<T extends ValueType>(type: T): Local<T> {
    return localAt(type, this.parameters.length + this.locals.push(type) - 1);
  }

  set<T extends ValueType>(local: Local<T>, value: Operand<NoInfer<T>>): void {
    this.body.push(toCode(local.type, value).bytes, 0x21, unsignedLeb(local.index));
  }

  increment(local: Local<'i32'>, amount: Operand<'i32'> = 1): void {
    this.set(local, i32.add(local, amount));
  }

  emit(statement: Statement): void {
    this.body.push(statement.bytes);
  }

  discard(value: Code<ValueType>): void {
    this.body.push(value.bytes, 0x1a);
  }

  /** Puts statements at the function's start, out of every loop. */
  hoist<T>(generate: () => T): T {
    return this.writeTo(this.prologue, generate);
  }

  /** Keeps this place for statements that are known only later. They must not jump out. */
  reserve(): (generate: () => void) => void {
    const place: Bytes[] = [];
    this.body.push(place);
    return (generate) => this.writeTo(place, generate);
  }

  if(condition: I32, whenTrue: () => void, whenFalse?: () => void): void {
    this.body.push(condition.bytes);
    this.nest(0x04, () => {
      whenTrue();
      if (!whenFalse) return;
      this.body.push(0x05);
      whenFalse();
    });
  }

  /** A jump to the label leaves the block. This and the loops give what `generate` gives. */
  block<T>(generate: (end: Label) => T): T {
    return this.nest(0x02, generate);
  }

  /** Repeats until a jump to `end`. */
  loop<T>(generate: (end: Label, again: Label) => T): T {
    return this.block((end) =>
      this.nest(0x03, (again) => {
        const result = generate(end, again);
        this.jump(again);
        return result;
      }),
    );
  }

  while<T>(condition: I32, generate: (end: Label) => T): T {
    return this.loop((end) => {
      this.jump(end, i32.isZero(condition));
      return generate(end);
    });
  }

  /** Counts, unsigned, up to but not including `to`. */
  for<T>(from: Operand<'i32'>, to: I32, generate: (index: Local<'i32'>) => T, step = 1): T {
    const index = this.let(toCode('i32', from));
    return this.while(i32.lessUnsigned(index, to), () => {
      const result = generate(index);
      this.increment(index, step);
      return result;
    });
  }

  jump(label: Label, condition?: I32): void {
    this.body.push(condition ? [condition.bytes, 0x0d] : 0x0c);
    this.body.push(unsignedLeb(this.depth - label.depth));
  }

  return(value: Code<ValueType>): void {
    this.body.push(value.bytes, 0x0f);
  }

  call<const P extends readonly ValueType[], R extends ValueType>(
    callee: Callee<P, R>,
    ...operands: readonly Operand<ValueType>[] & { [I in keyof P]: Operand<P[I]> }
  ): Code<R> {
    const values = callee.parameters.map((type, index) => toCode(type, operands[index]).bytes);
    return { type: callee.result, bytes: [values, 0x10, this.link(callee)] };
  }

  /** The locals and the code. Falling off the end traps: every path must return. */
  encode(): Bytes {
    const locals = this.locals.map((type) => [1, TYPE_CODES[type]]);
    return [unsignedLeb(locals.length), locals, this.prologue, this.body, 0x00, 0x0b];
  }

  private writeTo<T>(place: Bytes[], generate: () => T): T {
    const body = this.body;
    this.body = place;
    const result = generate();
    this.body = body;
    return result;
  }

  private nest<T>(opcode: number, generate: (label: Label) => T): T {
    this.body.push(opcode, 0x40);
    const result = generate({ depth: ++this.depth });
    this.depth--;
    this.body.push(0x0b);
    return result;
  }
}

function localAt<T extends ValueType>(type: T, index: number): Local<T> {
  return { type, index, bytes: [0x20, unsignedLeb(index)] };
}

/** A generated function. Each module that calls it gets its own copy. */
export function routine<const P extends readonly ValueType[], R extends ValueType>(
  parameters: P,
  result: R,
  generate: (code: FunctionBuilder) => void,
): Callee<P, R> {
  return { parameters, result, generate };
}

export type HostValue<T> = T extends 'i64' ? bigint : number;
export type HostValues<P extends readonly unknown[]> = {
  -readonly [I in keyof P]: HostValue<P[I]>;
};

/** JavaScript that generated code calls. Addresses reach it signed. */
export function hostRoutine<const P extends readonly ValueType[], R extends ValueType>(
  parameters: P,
  result: R,
  host: (...values: HostValues<P>) => HostValue<R>,
): Callee<P, R> {
  return { parameters, result, host };
}
