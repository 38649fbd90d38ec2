/** The work that a row's change leaves for the end of its statement, or of its transaction. */
import type { ReferentialAction, Table } from '../../catalog/catalog.ts';
import type { RowId, RowRange } from '../../storage/stamps.ts';
import type { FullKey, Key } from './keys.ts';
import type { Reference } from './reference.ts';
import type { UniqueKey } from './unique-key.ts';

/** A deferrable key that another version also had when it was written. */
export interface KeyEvent {
  readonly kind: 'key';
  readonly table: Table;
  readonly unique: UniqueKey;
  readonly key: Key;
}

export interface LoadedKeysEvent {
  readonly kind: 'loaded-keys';
  readonly table: Table;
  readonly unique: UniqueKey;
  readonly ranges: readonly RowRange[];
}

/** A row that needs a parent. */
export interface ChildEvent {
  readonly kind: 'child';
  readonly table: Table;
  readonly reference: Reference;
  readonly row: RowId;
  readonly key: Key;
}

export interface LoadedChildrenEvent {
  readonly kind: 'loaded-children';
  readonly table: Table;
  readonly reference: Reference;
  readonly ranges: readonly RowRange[];
}

/** A referenced key that has gone. */
export interface ParentEvent {
  readonly kind: 'parent';
  readonly table: Table;
  readonly reference: Reference;
  readonly action: ReferentialAction;
  readonly key: FullKey;
  /** Absent when the row was deleted. */
  readonly replacement: Key | undefined;
}

/** Its `table` is the one that was changed. */
export type ChangeEvent =
  KeyEvent | LoadedKeysEvent | ChildEvent | LoadedChildrenEvent | ParentEvent;
