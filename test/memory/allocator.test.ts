import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Arena, MemoryBudget } from '../../src/memory/arena.ts';
import { heapBytes, PAGE_SIZE } from '../../src/memory/heap.ts';
import { Region } from '../../src/memory/region.ts';
import { Workspace } from '../../src/memory/workspace.ts';

describe('an arena', () => {
  it('never hands out a page twice, and gives everything back', () => {
    const steps = fc.array(fc.oneof(fc.integer({ min: 1, max: 70 }), fc.constant('free')), {
      maxLength: 80,
      size: 'max',
    });
    const property = fc.property(steps, (sequence) => {
      const budget = new MemoryBudget();
      const arena = Arena.create(budget);
      const live = [];
      for (const step of sequence) {
        if (step !== 'free') live.push({ start: arena.allocate(step * PAGE_SIZE), pages: step });
        else if (live.length > 0) arena.free(live.splice(live.length >> 1, 1)[0].start);
      }
      live.sort((left, right) => left.start - right.start);
      live.slice(1).forEach(({ start }, index) => {
        expect(start).toBeGreaterThanOrEqual(live[index].start + live[index].pages * PAGE_SIZE);
      });
      expect(budget.usedBytes).toBe(live.reduce((sum, { pages }) => sum + pages, 1) * PAGE_SIZE);
      arena.dispose();
      expect(budget.usedBytes).toBe(0);
      budget.dispose();
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('refuses what its budget lacks, and goes on working', () => {
    const budget = new MemoryBudget(10 * PAGE_SIZE);
    const arena = Arena.create(budget);
    for (const bytes of [10 * PAGE_SIZE, 2 ** 50]) {
      expect(() => arena.allocate(bytes)).toThrow(expect.objectContaining({ code: '53200' }));
    }
    arena.allocate(9 * PAGE_SIZE);
    expect(budget.usedBytes).toBe(budget.limitBytes);
    arena.dispose();
  });

  it('notices a run that is freed twice', () => {
    const arena = Arena.create(new MemoryBudget());
    const address = arena.allocate(1);
    arena.free(address);
    expect(() => arena.free(address)).toThrow('no run of pages');
    arena.dispose();
  });
});

describe('a region', () => {
  it('keeps pieces of any size apart, and shrinks when reset', () => {
    const budget = new MemoryBudget();
    const region = Region.create(Arena.create(budget));
    const before = budget.usedBytes;
    const sizes = [1, 65_000, 17, 3_000_000, 0, 65_536, 5];
    const pieces = sizes.map((size, index) => {
      const address = region.allocate(size);
      heapBytes.fill(index, address, address + size);
      return heapBytes.subarray(address, address + size);
    });
    expect(pieces.map((piece, index) => piece.every((byte) => byte === index))).not.toContain(
      false,
    );
    region.reset();
    expect(budget.usedBytes).toBe(before);
  });
});

describe('a workspace', () => {
  it('returns its regions and runs to the arena', () => {
    const budget = new MemoryBudget();
    const workspace = new Workspace(Arena.create(budget));
    workspace.region.allocate(1_000_000);
    workspace.createRegion().allocate(10);
    workspace.free(workspace.allocate(1));
    workspace.allocate(1_000_000);
    workspace.dispose();
    expect(budget.usedBytes).toBe(PAGE_SIZE);
  });
});
