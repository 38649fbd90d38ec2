/** Reading a row group's columns, on any thread. A miss reads, verifies and decodes at once. */
import { frameImage, frameSerial, isResident, pinFrame, unpinFrame } from '../../memory/frame.ts';
import { type Address, NULL_ADDRESS, writeWord } from '../../memory/heap.ts';
import { claimPinSlot, returnPinSlots } from '../../memory/pin-slots.ts';
import type { Workspace } from '../../memory/workspace.ts';
import type { Vector } from '../../vectors/vector.ts';
import { imageVector } from '../encoding/column-image.ts';
import { frameOf } from './group-record.ts';
import { loadColumns } from './loading.ts';
import type { GroupHandle } from './row-group.ts';

/** Describing an image costs several times more than pinning it, so each thread remembers some. */
const REMEMBERED = 4096;
const described = new Array<{ serial: number; image: Address; vector: Vector } | undefined>(
  REMEMBERED,
).fill(undefined);

function vectorOf(frame: Address): Vector {
  const serial = frameSerial(frame);
  const image = frameImage(frame);
  const known = described[serial % REMEMBERED];
  if (known?.serial === serial && known.image === image) return known.vector;
  const vector = imageVector(image);
  described[serial % REMEMBERED] = { serial, image, vector };
  return vector;
}

/** The frame's image is resident during the call. */
export function withFrame<Result>(
  group: GroupHandle,
  position: number,
  use: (frame: Address) => Result,
): Result {
  const frame = frameOf(group, position);
  try {
    if (!pinFrame(frame)) loadColumns(group, [position]);
    return use(frame);
  } finally {
    unpinFrame(frame);
  }
}

/** The vector, with all that it points to, is valid only during the call. */
export function withColumn<Result>(
  group: GroupHandle,
  position: number,
  use: (vector: Vector) => Result,
): Result {
  return withFrame(group, position, (frame) => use(vectorOf(frame)));
}

/** Columns that stay in memory, and vectors that stay valid, until `release`. For one thread. */
export class Pins {
  private readonly frames: Address[] = [];
  /** Where the arena has a note of each pin. */
  private readonly slots: Address[] = [];

  /**
   * With a workspace, the pins also go when it or its arena is disposed of, so a task that is
   * dropped leaks none. Make one for each operator, not each morsel. Without a workspace the
   * caller must release them, in a `finally`.
   */
  constructor(private readonly workspace?: Workspace) {}

  /** `position` counts the group's own columns. */
  vector(group: GroupHandle, position: number): Vector {
    const frame = frameOf(group, position);
    if (!this.pin(frame)) loadColumns(group, [position]);
    return vectorOf(frame);
  }

  /** Quicker than one at a time on a miss: threads that want the same columns share the work. */
  vectors(group: GroupHandle, positions: readonly number[]): Vector[] {
    const frames = positions.map((position) => frameOf(group, position));
    for (const frame of frames) this.pin(frame);
    if (!frames.every(isResident)) loadColumns(group, positions);
    return frames.map(vectorOf);
  }

  /** It may be used again. */
  release(): void {
    const { frames, slots } = this;
    for (let frame = frames.pop(); frame !== undefined; frame = frames.pop()) {
      if (this.workspace) writeWord(slots[frames.length], NULL_ADDRESS);
      unpinFrame(frame);
    }
  }

  private pin(frame: Address): boolean {
    if (this.workspace) writeWord(this.nextSlot(this.workspace), frame);
    this.frames.push(frame);
    return pinFrame(frame);
  }

  private nextSlot(workspace: Workspace): Address {
    const { frames, slots } = this;
    if (frames.length < slots.length) return slots[frames.length];
    slots.push(claimPinSlot(workspace.arena));
    if (slots.length === 1) {
      workspace.onDispose(() => {
        this.release();
        returnPinSlots(workspace.arena, slots.splice(0));
      });
    }
    return slots[frames.length];
  }
}
