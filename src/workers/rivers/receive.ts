import { required } from '../../errors/invariant.ts';
import { Region } from '../../memory/region.ts';
import type { Exchange } from '../../plan/physical.ts';
import { readRows } from '../rows/row-set.ts';
import type { Runtime } from '../runtime.ts';
import { Sorter } from '../sort/sorter.ts';
import { PAUSE, picker, type Stream, transform } from '../stream.ts';
import { layoutOfColumns } from '../rows/row-layout.ts';

/** A river carries the columns of the exchange's input. */
export function receive(exchange: Exchange, runtime: Runtime): Stream {
  return transform(riverRows(exchange, runtime), picker(exchange.input.columns, exchange.columns));
}

function* riverRows(exchange: Exchange, runtime: Runtime): Stream {
  const { river, input, id } = exchange;
  const parts = () => required(runtime.work.rows.get(id), 'rows of a river');
  switch (river.kind) {
    case 'gather':
      return yield* arrivals(exchange, runtime);
    case 'partition':
      return yield* readRows(parts()[runtime.share], layoutOfColumns(input.columns));
    case 'merge': {
      const sorter = new Sorter(input.columns, river.keys, runtime.workspace);
      return yield* sorter.read(yield* sorter.sort(parts(), true));
    }
    case 'replicate':
      throw new Error('a replicating river is read only as the table of a hash join');
  }
}

function* arrivals({ id, input }: Exchange, { inbox }: Runtime): Stream {
  const layout = layoutOfColumns(input.columns);
  for (let delivery = inbox.take(id); delivery !== 'ended'; delivery = inbox.take(id)) {
    if (delivery === 'empty') {
      yield PAUSE;
      continue;
    }
    yield* readRows(delivery.parts[0], layout);
    new Region(delivery.region).dispose();
  }
}
