import { fillBytes, fillWords } from '../../kernels/fill.ts';
import type { KernelSite } from '../../kernels/kernel.ts';
import { type Address, heapBytes, POINTER_SIZE } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Workspace } from '../../memory/workspace.ts';
import type { SqlType } from '../../types/sql-type.ts';
import {
  type Batch,
  BATCH_SIZE,
  createBatch,
  SELECTION_BYTES,
  withVectors,
} from '../../vectors/batch.ts';
import type { Dictionary, Vector } from '../../vectors/vector.ts';
import { ChunkList } from '../rows/chunk-list.ts';
import {
  factsOf,
  type FieldFacts,
  mergeFacts,
  NO_VALUES,
  pointedFields,
  type RowLayout,
  rowLayout,
} from '../rows/row-layout.ts';
import type { Chunk } from '../rows/row-set.ts';
import {
  codeCombinations,
  type Directory,
  type LookupInput,
  lookupSite,
  moveSlots,
  SLOT_SIZE,
} from './group-kernel.ts';

const MOST_CACHED_CODES = 4096;

interface GroupHints {
  /** Spares the first doublings. */
  readonly expectedGroups?: number;
  /** So many of the first keys most likely tell the groups apart. */
  readonly leadingKeys?: number;
}

/** A row for each distinct key: the key's fields, and then the fields of its states. */
export class GroupTable {
  readonly layout: RowLayout;
  /** A new group's row starts as a copy of this one. */
  readonly template: Address;
  /** After `add`, the address of each row's group, at the row's number. */
  readonly groups: Address;
  /** Holds the rows and what they point to. */
  readonly region: Region;
  keyFacts: readonly FieldFacts[];
  private keyFields: readonly Vector[] = [];
  private rows: ChunkList;
  private directory: Directory | undefined;
  private readonly founders: Address;
  private readonly sites = new Map<boolean, KernelSite<LookupInput>>();
  private codeCache: { address: Address; dictionaries: (Dictionary | undefined)[] } | undefined;

  constructor(
    keyTypes: readonly SqlType[],
    stateTypes: readonly SqlType[],
    private readonly workspace: Workspace,
    private readonly hints: GroupHints = {},
  ) {
    this.layout = rowLayout([...keyTypes, ...stateTypes]);
    this.keyFacts = keyTypes.map(() => NO_VALUES);
    this.template = workspace.region.allocateZeroed(this.layout.size + 8);
    this.groups = workspace.region.allocate(BATCH_SIZE * POINTER_SIZE);
    this.founders = workspace.region.allocate(SELECTION_BYTES);
    this.region = workspace.createRegion();
    this.rows = new ChunkList(this.layout.size, this.region);
  }

  get size(): number {
    return this.rows.count;
  }

  /** Finds or makes each row's group. Gives the rows that made one. */
  add(keys: Batch): Batch {
    this.observe(keys.vectors);
    const cachesCodes = codeCombinations(keys.vectors) <= MOST_CACHED_CODES;
    const founded = this.siteFor(cachesCodes).run({
      batch: withVectors(keys, [...keys.vectors, ...this.keyFields]),
      directory: this.directoryFor(this.size + keys.count),
      newRows: this.rows.reserve(keys.count),
      template: this.template,
      region: this.region.handle,
      groups: this.groups,
      founders: this.founders,
      codeCache: cachesCodes ? this.codeCacheFor(keys.vectors) : 0,
    });
    this.rows.commit(founded);
    return createBatch(keys.vectors, founded, this.founders);
  }

  /** For a table without keys, in place of `add`: every row belongs to this group. */
  addOnlyGroup(): void {
    const row = this.rows.reserve(1);
    heapBytes.copyWithin(row, this.template, this.template + this.layout.size);
    this.rows.commit(1);
    fillWords({ address: this.groups, count: BATCH_SIZE, word: row });
  }

  /** The groups, in order of first sight. They are valid until `clear`, which must come next. */
  take(): Chunk[] {
    return this.rows.take();
  }

  clear(): void {
    this.region.reset();
    this.rows = new ChunkList(this.layout.size, this.region);
    if (this.directory) clearDirectory(this.directory);
    if (this.codeCache) this.codeCache.dictionaries = [];
  }

  private observe(keys: readonly Vector[]): void {
    const facts = this.keyFacts.map((known, at) => mergeFacts(known, factsOf(keys[at])));
    if (facts.every((known, at) => known === this.keyFacts[at])) return;
    this.keyFacts = facts;
    this.keyFields = pointedFields(this.layout.fields.slice(0, keys.length), facts);
  }

  private siteFor(cachesCodes: boolean): KernelSite<LookupInput> {
    const count = this.keyFacts.length;
    const keys = { count, leading: this.hints.leadingKeys ?? count };
    const site = this.sites.get(cachesCodes) ?? lookupSite(this.layout, keys, cachesCodes);
    this.sites.set(cachesCodes, site);
    return site;
  }

  /** At most half full. */
  private directoryFor(groups: number): Directory {
    const from = this.directory;
    if (from && 2 * groups <= 2 ** from.bits) return from;
    const bits = Math.ceil(Math.log2(2 * Math.max(groups, this.hints.expectedGroups ?? 0)));
    const to = { address: this.workspace.allocate(SLOT_SIZE * 2 ** bits), bits };
    clearDirectory(to);
    if (from) {
      moveSlots({ from, to });
      this.workspace.free(from.address);
    }
    return (this.directory = to);
  }

  private codeCacheFor(keys: readonly Vector[]): Address {
    const cache = (this.codeCache ??= {
      address: this.workspace.region.allocate(MOST_CACHED_CODES * POINTER_SIZE),
      dictionaries: [],
    });
    if (keys.some(({ dictionary }, at) => dictionary !== cache.dictionaries[at])) {
      cache.dictionaries = keys.map(({ dictionary }) => dictionary);
      fillBytes(cache.address, codeCombinations(keys) * POINTER_SIZE);
    }
    return cache.address;
  }
}

function clearDirectory({ address, bits }: Directory): void {
  fillBytes(address, SLOT_SIZE * 2 ** bits);
}
