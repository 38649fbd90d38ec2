import { memory, PAGE_COUNT } from '../memory/heap.ts';
import { type Bytes, flatten, TYPE_CODES, unsignedLeb } from './code.ts';
import { type AnyCallee, FunctionBuilder } from './function-builder.ts';

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const SHARED_MEMORY = [0x02, 0x03, unsignedLeb(PAGE_COUNT), unsignedLeb(PAGE_COUNT)];

const list = (items: readonly Bytes[]): Bytes => [unsignedLeb(items.length), items];
const name = (text: string): Bytes => list([...Buffer.from(text)]);

function sized(content: Bytes): Bytes {
  const bytes = flatten(content);
  return [unsignedLeb(bytes.length), bytes];
}

function signatureOf({ parameters, result }: AnyCallee): Bytes {
  return [0x60, list(parameters.map((type) => TYPE_CODES[type])), 1, TYPE_CODES[result]];
}

/** A module over the heap, with one entry point and whatever that calls. */
export class ModuleBuilder {
  private readonly imported: AnyCallee[] = [];
  private readonly defined: AnyCallee[] = [];

  /** Imports are numbered first, so an index is known only at the end. */
  readonly link = (callee: AnyCallee): Bytes => {
    const group = callee.host ? this.imported : this.defined;
    if (!group.includes(callee)) group.push(callee);
    return () => unsignedLeb([...this.imported, ...this.defined].indexOf(callee));
  };

  /**
   * `entry` takes an i32 and gives one. V8 keeps one copy of the machine code for equal bytes, so
   * threads that build the same module share its compilation and its tiering up.
   */
  instantiate(entry: FunctionBuilder): (argument: number) => number {
    const module = new WebAssembly.Module(Uint8Array.from(flatten(this.encode(entry))));
    const hosts = Object.fromEntries(
      this.imported.flatMap(({ host }, index) => (host ? [[index, host]] : [])),
    );
    const { run } = new WebAssembly.Instance(module, { heap: { memory }, hosts }).exports;
    if (!isEntryPoint(run)) throw new Error('a module has no entry point');
    return run;
  }

  private encode(entry: FunctionBuilder): Bytes {
    const bodies: Bytes[] = [];
    // Generating one routine may link more, which this loop then reaches.
    for (const callee of this.defined) {
      const code = new FunctionBuilder(callee.parameters, this.link);
      callee.generate?.(code);
      bodies.push(code.encode());
    }
    bodies.push(entry.encode());

    const entrySignature: AnyCallee = { parameters: ['i32'], result: 'i32' };
    const signatures = [...this.imported, ...this.defined, entrySignature].map(signatureOf);
    const imports = this.imported.map((_, index) => [
      [name('hosts'), name(String(index))],
      [0x00, unsignedLeb(index)],
    ]);
    const section = (id: number, items: readonly Bytes[]): Bytes => [id, sized(list(items))];
    return [
      HEADER,
      section(Section.type, signatures),
      section(Section.import, [[name('heap'), name('memory'), SHARED_MEMORY], ...imports]),
      section(
        Section.function,
        bodies.map((_, index) => unsignedLeb(imports.length + index)),
      ),
      section(Section.export, [[name('run'), 0x00, unsignedLeb(signatures.length - 1)]]),
      section(Section.code, bodies.map(sized)),
    ];
  }
}

function isEntryPoint(exported: unknown): exported is (argument: number) => number {
  return typeof exported === 'function';
}
