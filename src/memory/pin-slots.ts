/**
 * An arena's notes of the frames that its users have pinned. A task can be dropped at any pause,
 * so it is the arena's end that lets go of what is left.
 *
 * The slots fill the rest of the arena's first page, whose last word leads to a further page if one
 * is needed. A slot holds a frame, or zero, or, with its low bit set, the next free slot.
 */
import { allocatePages } from './buffer-pool.ts';
import { unpinFrame } from './frame.ts';
import {
  type Address,
  NULL_ADDRESS,
  PAGE_SIZE,
  POINTER_SIZE,
  readWord,
  writeWord,
} from './heap.ts';
import { withLock } from './lock.ts';

interface SlotOwner {
  readonly handle: Address;
  readonly budget: Address;
}

// In the arena's first page, after the budget's address.
const LOCK = 4;
const FIRST_FREE = 8;
const FIRST_UNUSED = 12;
const SLOTS = 16;

const FREE_TAG = 1;

const isLink = (slot: Address) => (slot + POINTER_SIZE) % PAGE_SIZE === 0;

export function initializePinSlots(arena: Address): void {
  writeWord(arena + LOCK, 0);
  writeWord(arena + FIRST_FREE, NULL_ADDRESS);
  writeWord(arena + FIRST_UNUSED, arena + SLOTS);
}

function takeUnused({ handle, budget }: SlotOwner): Address {
  let slot = readWord(handle + FIRST_UNUSED);
  if (isLink(slot)) {
    writeWord(slot, allocatePages(budget, 1, handle));
    slot = readWord(slot);
  }
  writeWord(handle + FIRST_UNUSED, slot + POINTER_SIZE);
  return slot;
}

/** The caller alone writes it from now on: a frame while it holds a pin on it, and else zero. */
export function claimPinSlot(arena: SlotOwner): Address {
  return withLock(arena.handle + LOCK, () => {
    const free = readWord(arena.handle + FIRST_FREE);
    if (free !== NULL_ADDRESS) writeWord(arena.handle + FIRST_FREE, readWord(free) - FREE_TAG);
    const slot = free || takeUnused(arena);
    writeWord(slot, NULL_ADDRESS);
    return slot;
  });
}

export function returnPinSlots({ handle }: SlotOwner, slots: readonly Address[]): void {
  withLock(handle + LOCK, () => {
    for (const slot of slots) {
      writeWord(slot, readWord(handle + FIRST_FREE) + FREE_TAG);
      writeWord(handle + FIRST_FREE, slot);
    }
  });
}

/** When no thread uses the arena any more. */
export function releaseNotedPins(arena: Address): void {
  const end = readWord(arena + FIRST_UNUSED);
  for (let slot = arena + SLOTS; slot !== end; slot += POINTER_SIZE) {
    if (isLink(slot)) slot = readWord(slot);
    const frame = readWord(slot);
    if (frame !== NULL_ADDRESS && (frame & FREE_TAG) === 0) unpinFrame(frame);
  }
}
