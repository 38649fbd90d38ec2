import { trimPadding } from '../../kernels/bytes.ts';
import { expectForm } from '../../kernels/item.ts';
import type { Call } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import { TypeOid } from '../../types/sql-type.ts';
import type { I32 } from '../../wasm/code.ts';
import { routine } from '../../wasm/function-builder.ts';
import { i32, i64 } from '../../wasm/instructions.ts';
import type { Operation } from './generation.ts';

export const takesText = ({ operands }: Call) => definitionOf(operands[0].type).layout === 'text';

/** In UTF-8, every byte but the first of a character is 10xxxxxx. */
export const startsCharacter = (address: I32) => i32.atLeast(i32.load8(address), -64);

/** (address, end, count): the address after that many characters, or `end`. */
export const skipCharacters = routine(['i32', 'i32', 'i32'], 'i32', (code) => {
  const [start, end, count] = [0, 1, 2].map(() => code.parameter('i32'));
  code.for(start, end, (address) => {
    code.increment(count, i32.subtract(0, startsCharacter(address)));
    code.if(i32.less(count, 0), () => code.return(address));
  });
  code.return(end);
});

const countCharacters = routine(['i32', 'i32'], 'i32', (code) => {
  const [start, end] = [code.parameter('i32'), code.parameter('i32')];
  const count = code.let(i32.constant(0));
  code.for(start, end, (address) => code.increment(count, startsCharacter(address)));
  code.return(count);
});

export const substring: Operation = {
  covers: (call) =>
    takesText(call) && call.operands.slice(1).every(({ type }) => type.oid === TypeOid.int4),
  generate({ code, type, failIf }, [text, ...bounds]) {
    const whole = expectForm(text, 'bytes');
    const [start, count] = bounds.map((bound) => i32.wrap(expectForm(bound, 'exact').value));
    const end = code.let(i32.add(whole.address, whole.length));
    failIf(i32.less(start, 1));
    const address = code.let(code.call(skipCharacters, whole.address, end, i32.subtract(start, 1)));
    if (bounds.length > 1) {
      failIf(i32.less(count, 0));
      code.set(end, code.call(skipCharacters, address, end, count));
    }
    return { form: 'bytes', type, address, length: code.let(i32.subtract(end, address)) };
  },
};

export const characterLength: Operation = {
  covers: takesText,
  generate({ code, type }, [item]) {
    const text = expectForm(item, 'bytes');
    const { address, length } = item.type.oid === TypeOid.bpchar ? trimPadding(code, text) : text;
    const count = code.call(countCharacters, address, i32.add(address, length));
    return { form: 'exact', type, value: code.let(i64.extendUnsigned(count)), scale: 0, bits: 32 };
  },
};

export const withoutPadding: Operation = {
  covers: takesText,
  generate: ({ code, type }, [item]) => ({ ...trimPadding(code, expectForm(item, 'bytes')), type }),
};
