import type { AlterSeqStmt, CreateSeqStmt, DefElem } from 'libpg-query';
import {
  columnNumbered,
  findTable,
  type Sequence,
  type Table,
  type TableColumn,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { itemsOf, namesOf } from '../../parser/nodes.ts';
import { qualifiedName, requireRelation, requireSchema } from '../names.ts';
import { optionsOf } from '../statements/options.ts';
import type { Draft } from './draft.ts';
import {
  chooseName,
  claimName,
  isRelationName,
  placeBeside,
  type Placement,
  placeRelation,
} from './new-names.ts';
import { type SequenceNumbers, SequenceOptions } from './sequence-options.ts';
import { alteredRelation, findColumn, missingColumn, notForKind, notOfKind } from './targets.ts';

export function createSequence(create: CreateSeqStmt, draft: Draft): void {
  const range = { ...required(create.sequence, 'name'), location: undefined };
  const placement = placeRelation(range, draft);
  if (!claimName(placement, draft, create.if_not_exists)) return;
  const options = new SequenceOptions(optionsOf(create.options), draft.statement);
  refuseName(options);
  const numbers = options.numbers();
  const sequence = addSequence(placement, numbers, options.restart(numbers), draft);
  changeOwner(sequence, options, draft);
}

export function alterSequence(alter: AlterSeqStmt, draft: Draft): void {
  const subject = { relation: alter.sequence, missing_ok: alter.missing_ok };
  const relation = alteredRelation(subject, 'share row exclusive', draft);
  if (!relation) return;
  if (relation.kind !== 'sequence') throw notOfKind(relation, 'sequence');
  const options = new SequenceOptions(optionsOf(alter.options), draft.statement);
  changeOwner(changeNumbers(relation, options, draft), options, draft);
}

/** The sequence of a serial or identity column. `model` is that of a column which LIKE copies. */
export function createColumnSequence(
  table: Table,
  column: TableColumn,
  written: readonly DefElem[],
  draft: Draft,
  model?: SequenceNumbers,
): Sequence {
  const options = new SequenceOptions(written, draft.statement, column.type);
  const isTaken = (name: string) => isRelationName(draft.catalog, table.schema, name);
  const name =
    givenName(table, options, draft) ?? chooseName(table.name, [column.name], 'seq', isTaken);
  const placement = placeBeside(table, name);
  claimName(placement, draft);
  const numbers = options.numbers(model);
  const sequence = addSequence(placement, numbers, options.restart(numbers), draft);
  return draft.put({ ...sequence, ownedBy: { table: table.oid, column: column.number } });
}

/** The sequence gets new storage, so that a rollback brings back the old numbers and their value. */
export function changeNumbers(old: Sequence, options: SequenceOptions, draft: Draft): Sequence {
  refuseName(options);
  if (!options.changesNumbers) return old;
  const numbers = options.numbers(old);
  const restart = options.restart(numbers);
  if (restart !== undefined) return restartSequence({ ...old, ...numbers }, restart, draft);
  const stored = draft.work.base.relations.get(old.oid);
  if (stored?.kind === 'sequence' && stored.storageId === old.storageId) {
    draft.work.continued.set(old.oid, stored);
  }
  draft.statement.lock(old.oid, 'share row exclusive');
  return draft.put({ ...old, ...numbers, storageId: draft.newOid() });
}

export function restartSequence(sequence: Sequence, value: bigint, draft: Draft): Sequence {
  draft.statement.lock(sequence.oid, 'share row exclusive');
  draft.work.continued.delete(sequence.oid);
  return draft.put({ ...sequence, storageId: draft.newOid(), initial: { value, isCalled: false } });
}

export function sequenceWithOid(oid: number, { catalog }: Draft): Sequence {
  const relation = catalog.relations.get(oid);
  return required(relation?.kind === 'sequence' ? relation : undefined, 'sequence');
}

export function linkedToTable({ name }: Sequence, table: Table): string {
  return `Sequence "${name}" is linked to table "${table.name}".`;
}

function addSequence(
  placement: Placement,
  numbers: SequenceNumbers,
  first: bigint | undefined,
  draft: Draft,
): Sequence {
  const oid = draft.newOid();
  const initial = { value: first ?? numbers.start, isCalled: false };
  return draft.put({ kind: 'sequence', oid, storageId: oid, ...placement, ...numbers, initial });
}

function givenName(table: Table, options: SequenceOptions, draft: Draft): string | undefined {
  const parts = namesOf(itemsOf(options.get('sequence_name')?.arg));
  if (parts.length === 0) return undefined;
  const { schema = table.schema, name } = qualifiedName(parts, draft.statement);
  if (schema !== table.schema) throw inOtherSchema();
  return name;
}

function refuseName(options: SequenceOptions): void {
  const option = options.get('sequence_name');
  if (!option) return;
  const { location } = option;
  throw new SqlError('syntaxError', 'invalid sequence option SEQUENCE NAME', { location });
}

function changeOwner(sequence: Sequence, options: SequenceOptions, draft: Draft): void {
  const option = options.get('owned_by');
  if (!option) return;
  const ownedBy = ownerNamed(namesOf(itemsOf(option.arg)), sequence, draft);
  const old = sequence.ownedBy;
  const table = old && findTable(draft.catalog, old.table);
  if (table && columnNumbered(table, old.column).identity?.sequence === sequence.oid) {
    throw new SqlError('featureNotSupported', 'cannot change ownership of identity sequence', {
      detail: linkedToTable(sequence, table),
    });
  }
  draft.put({ ...sequence, ownedBy });
}

function ownerNamed(parts: string[], sequence: Sequence, draft: Draft): Sequence['ownedBy'] {
  const { statement } = draft;
  const columnName = parts[parts.length - 1];
  if (parts.length === 1) {
    if (columnName === 'none') return undefined;
    const hint = 'Specify OWNED BY table.column or OWNED BY NONE.';
    throw new SqlError('syntaxError', 'invalid OWNED BY option', { hint });
  }
  const name = qualifiedName(parts.slice(0, -1), statement);
  requireSchema(name, statement);
  const table = requireRelation(name, statement);
  statement.lock(table.oid, 'access share');
  if (table.kind !== 'table') {
    throw notForKind(table, `sequence cannot be owned by relation "${table.name}"`);
  }
  if (table.schema !== sequence.schema) throw inOtherSchema();
  const column = findColumn(table, columnName);
  if (!column) throw missingColumn(table, columnName);
  return { table: table.oid, column: column.number };
}

function inOtherSchema(): SqlError {
  const message = 'sequence must be in same schema as table it is linked to';
  return new SqlError('objectNotInPrerequisiteState', message);
}
