import { NO_ROW, type WindowFunction } from '../../functions/windows/declaration.ts';
import type { WindowCall } from '../../plan/window.ts';
import type { Resumable } from '../stream.ts';
import { Cursor } from './cursor.ts';
import type { Evaluator, WindowInput } from './window-input.ts';

export function* windowFunction(
  declared: WindowFunction,
  call: WindowCall,
  input: WindowInput,
): Resumable<Evaluator> {
  const { addresses } = input.rows;
  const cursor = declared.readsFrame
    ? yield* Cursor.withFrame(call, input)
    : new Cursor(call, input);
  const operands = call.operands.map((operand) => input.operand(operand));
  const readCount = declared.countAt === undefined ? undefined : operands[declared.countAt].read;
  const picked = declared.gives === 'row' ? operands[0].vector : undefined;
  const fallback = operands.at(2)?.vector;
  const results = input.resultsOf(call, fallback ? undefined : picked?.scale);
  const step = declared.open();
  const fill = (count: number) => {
    while (results.length < count) {
      cursor.advance();
      const argument = readCount ? readCount(addresses[cursor.row]) : 1;
      const outcome = step(cursor, argument === null ? null : Number(argument));
      if (outcome === null) results.addNull();
      else if (!picked) results.addNumber(outcome);
      else if (outcome !== NO_ROW) results.addItem(picked, addresses[outcome]);
      else if (fallback) results.addItem(fallback, addresses[cursor.row]);
      else results.addNull();
    }
  };
  return { results, fill };
}
