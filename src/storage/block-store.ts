import type { Arena } from '../memory/arena.ts';
import { type Address, PAGE_SIZE } from '../memory/heap.ts';

const SMALLEST_BLOCK = 128;
const LARGEST_SHARED_BLOCK = PAGE_SIZE / 4;

/** A page that is cut into blocks of one size. */
interface Slab {
  readonly page: Address;
  readonly blockSize: number;
  readonly freed: Address[];
  /** The blocks from this offset on have never been handed out. */
  untouched: number;
}

export function powerOfTwoAtLeast(value: number): number {
  return value <= 1 ? 1 : 2 ** (32 - Math.clz32(value - 1));
}

/** Blocks that are freed one by one. Small ones share pages, so a tiny table costs little. */
export class BlockStore {
  private readonly slabsByPage = new Map<Address, Slab>();
  private readonly slabsWithRoom = new Map<number, Set<Slab>>();

  constructor(readonly arena: Arena) {}

  allocate(bytes: number): Address {
    if (bytes > LARGEST_SHARED_BLOCK) return this.arena.allocate(bytes);
    const blockSize = Math.max(SMALLEST_BLOCK, powerOfTwoAtLeast(bytes));
    const candidates = this.withRoom(blockSize);
    const [slab = this.createSlab(blockSize)] = candidates;
    const address = slab.freed.pop() ?? takeUntouched(slab);
    if (slab.freed.length === 0 && slab.untouched === PAGE_SIZE) candidates.delete(slab);
    return address;
  }

  /** Also takes a run that another thread allocated from the arena. */
  free(address: Address): void {
    const slab = this.slabsByPage.get(address - (address % PAGE_SIZE));
    if (!slab) return this.arena.free(address);
    const candidates = this.withRoom(slab.blockSize).add(slab);
    if (slab.freed.push(address) * slab.blockSize < slab.untouched) return;
    candidates.delete(slab);
    this.slabsByPage.delete(slab.page);
    this.arena.free(slab.page);
  }

  private withRoom(blockSize: number): Set<Slab> {
    let slabs = this.slabsWithRoom.get(blockSize);
    if (!slabs) this.slabsWithRoom.set(blockSize, (slabs = new Set()));
    return slabs;
  }

  private createSlab(blockSize: number): Slab {
    const slab: Slab = { page: this.arena.allocate(PAGE_SIZE), blockSize, freed: [], untouched: 0 };
    this.slabsByPage.set(slab.page, slab);
    this.withRoom(blockSize).add(slab);
    return slab;
  }
}

function takeUntouched(slab: Slab): Address {
  slab.untouched += slab.blockSize;
  return slab.page + slab.untouched - slab.blockSize;
}
