import { findIndex, type Index } from '../../catalog/catalog.ts';
import type { TableLockMode } from '../../storage/locks/modes.ts';
import { childUpdate, type ChildUpdate } from './actions.ts';
import { CheckedWriter } from './checked-writer.ts';
import { type Child, Children } from './children.ts';
import { referenceIn } from './compiled-rules.ts';
import type {
  ChangeEvent,
  ChildEvent,
  KeyEvent,
  LoadedChildrenEvent,
  LoadedKeysEvent,
  ParentEvent,
} from './events.ts';
import type { FullKey, Key } from './keys.ts';
import { checkLoadedChildren, checkParent, lockParent } from './parents.ts';
import type { Reference } from './reference.ts';
import { findDuplicate, isDuplicated } from './unique-key.ts';
import { duplicateKey, stillReferenced } from './violations.ts';
import type { WriteHost } from './write-host.ts';

/**
 * Deals with some events in their order. Those that its actions cause make the next round, which is
 * PostgreSQL's order too, and lets a cascade be of any depth.
 */
export class EventRound {
  private readonly caused: ChangeEvent[] = [];
  /** By the OID of the foreign key. */
  private readonly children = new Map<number, Children>();

  constructor(
    private readonly host: WriteHost,
    private readonly events: readonly ChangeEvent[],
  ) {}

  /** Gives the next round's events. */
  async run(): Promise<ChangeEvent[]> {
    for (const event of this.events) {
      await this.handle(event);
      await this.host.pace();
    }
    return this.caused;
  }

  private handle(event: ChangeEvent): Promise<void> {
    switch (event.kind) {
      case 'key':
      case 'loaded-keys':
        return this.checkKeys(event);
      case 'child':
      case 'loaded-children':
        return this.checkChildren(event);
      case 'parent':
        return this.act(event);
    }
  }

  private async checkKeys(event: KeyEvent | LoadedKeysEvent): Promise<void> {
    const { transaction, context } = this.host;
    const index = findIndex(transaction.catalog, event.unique.index.oid);
    const key = index && (await this.duplicateOf(event, index));
    if (index && key) throw duplicateKey(transaction.catalog, index, key, context);
  }

  private async duplicateOf(
    event: KeyEvent | LoadedKeysEvent,
    index: Index,
  ): Promise<Key | undefined> {
    if (event.kind === 'loaded-keys') return findDuplicate(this.host, index, event.ranges);
    return (await isDuplicated(this.host, index, event.key)) ? event.key : undefined;
  }

  private async checkChildren(event: ChildEvent | LoadedChildrenEvent): Promise<void> {
    const { host } = this;
    const reference = await this.open(event.reference, 'parent', 'row share');
    if (!reference) return;
    if (event.kind === 'loaded-children') return checkLoadedChildren(host, reference, event.ranges);
    if (host.transaction.versionState(reference.child.table, event.row) === 'dead') return;
    await checkParent(host, reference, event.key);
  }

  private async act(event: ParentEvent): Promise<void> {
    const { action } = event;
    const onlyChecks = action === 'no action' || action === 'restrict';
    const mode = onlyChecks ? 'row share' : 'row exclusive';
    const reference = await this.open(event.reference, 'child', mode);
    if (!reference) return;
    const children = this.childrenOf(reference);
    const common = reference.parent.toCommon(event.key, this.host.context);
    if (!onlyChecks) await this.changeChildren(event, children, common);
    // The default may be the very key that has gone, and a child that keeps it is not checked.
    if (onlyChecks || action === 'set default') await this.checkUnused(event, children, common);
  }

  private async checkUnused(event: ParentEvent, children: Children, common: FullKey) {
    const { host } = this;
    const { reference } = children;
    if (event.action !== 'restrict' && (await lockParent(host, reference, common))) return;
    for (const row of await children.candidates(common)) {
      const child = await children.lock(row, common, 'key share');
      if (child) throw stillReferenced(reference, event.key, host.context);
    }
  }

  private async changeChildren(event: ParentEvent, children: Children, common: FullKey) {
    const { host } = this;
    const { reference } = children;
    const rows = await children.candidates(common);
    if (rows.length === 0) return;
    const writer = new CheckedWriter(host, reference.child.table, this.caused);
    const deletes = event.action === 'cascade' && !event.replacement;
    const update = deletes ? undefined : childUpdate(event, reference, writer.rules, host.context);
    for (const row of rows) {
      children.checkVisible(row);
      const child = await children.lock(row, common, deletes ? 'update' : 'no key update');
      if (child) await this.changeChild(writer, child, update);
      await host.pace();
    }
  }

  private async changeChild(writer: CheckedWriter, child: Child, update: ChildUpdate | undefined) {
    let replacement: Child | undefined;
    if (update) {
      const values = update(child.values);
      const mode = writer.lockModeFor(child.values, values);
      await this.host.transaction.lockRow(writer.table, child.row, mode, 'wait');
      replacement = { row: await writer.update(child.row, child.values, values), values };
    } else {
      writer.delete(child.row, child.values);
    }
    for (const children of this.children.values()) {
      const { table } = children.reference.child;
      if (table.oid === writer.table.oid) children.noteChange(child, replacement);
    }
  }

  /** Locks the other table. The foreign key may have been dropped since the event, or meanwhile. */
  private async open(reference: Reference, side: 'parent' | 'child', mode: TableLockMode) {
    const { transaction, context } = this.host;
    await transaction.lockTable(reference[side].table.oid, mode);
    return referenceIn(transaction.catalog, reference, context);
  }

  private childrenOf(reference: Reference): Children {
    const { oid } = reference.constraint;
    const known = this.children.get(oid);
    if (known) return known;
    const children = new Children(this.host, reference, () => this.lostKeys(reference));
    this.children.set(oid, children);
    return children;
  }

  private lostKeys({ constraint, parent }: Reference): FullKey[] {
    return this.events
      .filter((event) => event.kind === 'parent')
      .filter(({ reference }) => reference.constraint.oid === constraint.oid)
      .map(({ key }) => parent.toCommon(key, this.host.context));
  }
}
