import type { Arena } from './arena.ts';
import type { Address } from './heap.ts';
import { Region } from './region.ts';

/** The part of an arena that one run of some operators uses, and gives back when it ends. */
export class Workspace {
  private readonly regions: Region[] = [];
  private readonly runs = new Set<Address>();
  private readonly endings: (() => void)[] = [];
  private common: Region | undefined;

  constructor(readonly arena: Arena) {}

  /** For buffers that last as long as the workspace. */
  get region(): Region {
    return (this.common ??= this.createRegion());
  }

  /** A region that its user may reset. */
  createRegion(): Region {
    const region = Region.create(this.arena);
    this.regions.push(region);
    return region;
  }

  /** A large piece that may be freed early. */
  allocate(bytes: number): Address {
    const address = this.arena.allocate(bytes);
    this.runs.add(address);
    return address;
  }

  free(address: Address): void {
    if (this.runs.delete(address)) this.arena.free(address);
  }

  /** Runs at `dispose`, which the workspace of a dropped task never reaches. */
  onDispose(ending: () => void): void {
    this.endings.push(ending);
  }

  dispose(): void {
    for (const ending of this.endings.splice(0)) ending();
    for (const region of this.regions.splice(0)) region.dispose();
    for (const address of this.runs) this.free(address);
    this.common = undefined;
  }
}
