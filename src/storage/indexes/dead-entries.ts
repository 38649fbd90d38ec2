/** Finds the entries of rows that no snapshot will see again. Nobody tells an index of those. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { GroupHandle } from '../groups/row-group.ts';
import type { RowId } from '../stamps.ts';
import type { KeyOrder } from './key-order.ts';
import { withPage } from './page-reader.ts';
import type { RunGroup } from './run.ts';

const SAMPLE_SIZE = 64;
/** Its multiples spread evenly, and fall in step with no pattern of deletions. */
const GOLDEN_FRACTION = (Math.sqrt(5) - 1) / 2;
/** With this share dead, a group is worth rewriting for that alone. */
const STALE_SHARE = 1 / 5;
const SAMPLES_PER_TURN = 8;

/** What one merge knows of its inputs. */
export class DeadEntries {
  readonly stale = new Set<RunGroup>();
  private readonly tainted = new Set<RunGroup>();

  constructor(
    private readonly order: KeyOrder,
    private readonly isDead: (row: RowId) => boolean,
  ) {}

  async sample(groups: readonly RunGroup[]): Promise<void> {
    for (const [at, group] of groups.entries()) {
      const share = this.deadShare(group);
      if (share > 0) this.tainted.add(group);
      if (share >= STALE_SHARE) this.stale.add(group);
      if ((at + 1) % SAMPLES_PER_TURN === 0) await nextTurn();
    }
  }

  /** A byte for each entry of the groups whose samples had a dead one. */
  async masksOf(groups: readonly RunGroup[]): Promise<Map<GroupHandle, Uint8Array>> {
    const masks = new Map<GroupHandle, Uint8Array>();
    for (const group of groups.filter((each) => this.tainted.has(each))) {
      const mask = new Uint8Array(group.count);
      withPage(group, this.order, (reader) => {
        for (let at = 0; at < mask.length; at++) if (this.isDead(reader.rowAt(at))) mask[at] = 1;
      });
      masks.set(group.handle, mask);
      await nextTurn();
    }
    return masks;
  }

  private deadShare(group: RunGroup): number {
    const size = Math.min(SAMPLE_SIZE, group.count);
    const placeOf = (draw: number) =>
      size === group.count ? draw : Math.floor(((draw * GOLDEN_FRACTION) % 1) * group.count);
    return withPage(group, this.order, (reader) => {
      let dead = 0;
      for (let draw = 0; draw < size; draw++) if (this.isDead(reader.rowAt(placeOf(draw)))) dead++;
      return dead / size;
    });
  }
}
