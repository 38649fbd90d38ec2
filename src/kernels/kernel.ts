import { required } from '../errors/invariant.ts';
import { type Address, heapWords, NULL_ADDRESS, PAGE_SIZE } from '../memory/heap.ts';
import { allocateRun } from '../memory/pages.ts';
import { type Batch, ROW_NUMBER_SIZE } from '../vectors/batch.ts';
import type { I32, ValueType } from '../wasm/code.ts';
import {
  type Callee,
  FunctionBuilder,
  hostRoutine,
  type HostValue,
  type HostValues,
  type Local,
} from '../wasm/function-builder.ts';
import { element, i32 } from '../wasm/instructions.ts';
import { ModuleBuilder } from '../wasm/module-builder.ts';

const ARGUMENT_PAGES = 2;

/** Where this thread puts a call's arguments. Kernels read them first thing, so calls may nest. */
const argumentArea: Address = allocateRun(ARGUMENT_PAGES);

/** One generated function over `Input`, an object that describes a call. */
export class KernelBuilder<Input> extends FunctionBuilder {
  private readonly area = this.parameter('i32');
  private readonly getters: ((input: Input) => number)[] = [];
  private current: Input | undefined;

  constructor(private readonly module = new ModuleBuilder()) {
    super(['i32'], module.link);
  }

  /** A number taken from each call's input. Kernels are shared: use nothing else that varies. */
  argument(get: (input: Input) => number): Local<'i32'> {
    const offset = (this.getters.push(get) - 1) * 4;
    if (offset >= ARGUMENT_PAGES * PAGE_SIZE) throw new Error('a kernel has too many arguments');
    return this.hoist(() => this.let(i32.load(this.area, offset)));
  }

  /** JavaScript that the kernel calls for rare cases, with the call's input. */
  callback<const P extends readonly ValueType[], R extends ValueType>(
    parameters: P,
    result: R,
    host: (input: Input, ...values: HostValues<P>) => HostValue<R>,
  ): Callee<P, R> {
    return hostRoutine(parameters, result, (...values) =>
      host(required(this.current, 'kernel input'), ...values),
    );
  }

  /** Ends the function, which gives 0 unless it has returned, and compiles it. */
  compile(): (input: Input) => number {
    this.return(i32.constant(0));
    const run = this.module.instantiate(this);
    const { getters } = this;
    const firstSlot = argumentArea >>> 2;
    return (input) => {
      for (let slot = 0; slot < getters.length; slot++) {
        heapWords[firstSlot + slot] = getters[slot](input);
      }
      this.current = input;
      const result = run(argumentArea);
      this.current = undefined;
      return result;
    };
  }
}

export interface Kernel<Input, Facts = void> {
  readonly run: (input: Input) => number;
  /** What generating it found out, such as the encoding of its output. */
  readonly facts: Facts;
}

function compile<Input, Facts>(
  generate: (code: KernelBuilder<Input>) => Facts,
): Kernel<Input, Facts> {
  const code = new KernelBuilder<Input>();
  const facts = generate(code);
  return { run: code.compile(), facts };
}

const KERNELS_IN_GENERATION = 256;

/** This thread's kernels of one kind, by a key that holds everything their code depends on. */
export class KernelCache<Input, Facts = void> {
  private recent = new Map<string, Kernel<Input, Facts>>();
  private older = new Map<string, Kernel<Input, Facts>>();

  get(key: string, generate: (code: KernelBuilder<Input>) => Facts): Kernel<Input, Facts> {
    return this.recent.get(key) ?? this.keep(key, this.older.get(key) ?? compile(generate));
  }

  /** Two generations drop the least recently used, and leave a hit nothing to write. */
  private keep(key: string, kernel: Kernel<Input, Facts>): Kernel<Input, Facts> {
    if (this.recent.size === KERNELS_IN_GENERATION) {
      this.older = this.recent;
      this.recent = new Map();
    }
    this.recent.set(key, kernel);
    return kernel;
  }
}

/** A kernel whose code depends on nothing, compiled when first called. */
export function fixedKernel<Input>(
  generate: (code: KernelBuilder<Input>) => void,
): (input: Input) => number {
  let run: ((input: Input) => number) | undefined;
  return (input) => (run ??= compile(generate).run)(input);
}

/** The input of a kernel that is specialised to a batch's shape. */
export interface BatchInput {
  readonly batch: Batch;
}

/** One operator's use of a kernel. Most batches have the shape of the one before. */
export class KernelSite<Input extends BatchInput, Facts = void> {
  private last: { batch: Batch; kernel: Kernel<Input, Facts> } | undefined;

  /** `generate` may depend on what `key` stands for, and on the shape of its example batch. */
  constructor(
    private readonly cache: KernelCache<Input, Facts>,
    private readonly key: string,
    private readonly generate: (code: KernelBuilder<Input>, example: Batch) => Facts,
  ) {}

  kernelFor(batch: Batch): Kernel<Input, Facts> {
    if (!this.last || !haveSameShape(this.last.batch, batch)) {
      const shapes = batch.vectors.map(({ shape }) => shape).join();
      const key = `${this.key}|${shapes}|${batch.selection !== NULL_ADDRESS}`;
      this.last = { batch, kernel: this.cache.get(key, (code) => this.generate(code, batch)) };
    }
    return this.last.kernel;
  }

  run(input: Input): number {
    return this.kernelFor(input.batch).run(input);
  }
}

function haveSameShape(left: Batch, right: Batch): boolean {
  if ((left.selection === NULL_ADDRESS) !== (right.selection === NULL_ADDRESS)) return false;
  for (let index = 0; index < left.vectors.length; index++) {
    if (left.vectors[index].shape !== right.vectors[index].shape) return false;
  }
  return true;
}

/** Gives the row number, in the vectors, of the input batch's row at an index. */
export function rowNumbers<Input extends BatchInput>(
  code: KernelBuilder<Input>,
  example: Batch,
): (index: I32) => I32 {
  if (example.selection === NULL_ADDRESS) return (index) => index;
  const selection = code.argument(({ batch }) => batch.selection);
  return (index) => code.let(i32.load(element(selection, index, ROW_NUMBER_SIZE)));
}

/** Loops over the rows of the input's batch. */
export function forEachRow<Input extends BatchInput, Facts>(
  code: KernelBuilder<Input>,
  example: Batch,
  generate: (row: I32, index: I32) => Facts,
): Facts {
  const count = code.argument(({ batch }) => batch.count);
  const rowAt = rowNumbers(code, example);
  return code.for(0, count, (index) => generate(rowAt(index), index));
}

/** Writes the rows for which `test` gives 1 to a selection, without a branch, and returns their count. */
export function selectRows<Input extends BatchInput & { readonly output: Address }>(
  code: KernelBuilder<Input>,
  example: Batch,
  test: (row: I32) => I32,
): void {
  const output = code.argument((input) => input.output);
  const kept = code.let(i32.constant(0));
  forEachRow(code, example, (row) => {
    const passes = code.let(test(row));
    code.emit(i32.store(element(output, kept, ROW_NUMBER_SIZE), row));
    code.increment(kept, passes);
  });
  code.return(kept);
}
