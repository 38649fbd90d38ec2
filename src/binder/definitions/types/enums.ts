import type { AlterEnumStmt, CreateEnumStmt } from 'libpg-query';
import type { EnumType } from '../../../catalog/types.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import { namesOf } from '../../../parser/nodes.ts';
import { MAXIMUM_NAME_BYTES } from '../../names.ts';
import type { Draft } from '../draft.ts';
import { lockedType, notA, placeType, writtenName } from './targets.ts';

export function createEnum({ typeName, vals }: CreateEnumStmt, draft: Draft): void {
  const placement = placeType(writtenName(typeName, draft), draft);
  const labels = namesOf(vals);
  const seen = new Set<string>();
  for (const label of labels) {
    checkLength(label);
    if (seen.has(label)) {
      throw new SqlError('uniqueViolation', `enum label "${label}" is given more than once`);
    }
    seen.add(label);
  }
  const members = labels.map((label, at) => ({ label, key: at + 1 }));
  draft.putType({ kind: 'enum', oid: draft.newOid(), ...placement, members });
}

export function alterEnum(syntax: AlterEnumStmt, draft: Draft): void {
  const named = lockedType(syntax.typeName, draft);
  const type = draft.catalog.types.get(named.oid);
  if (type?.kind !== 'enum') throw notA(named, 'an enum');
  const { newVal: label = '', skipIfNewValExists } = syntax;
  checkLength(label);
  const oldLabel = renamedLabel(syntax, draft);
  const renamed = oldLabel === undefined ? undefined : positionOf(type, oldLabel);
  if (type.members.some((member) => member.label === label)) {
    const error = new SqlError('duplicateObject', `enum label "${label}" already exists`);
    return draft.skipExisting(skipIfNewValExists, error);
  }
  const members =
    renamed === undefined
      ? withNewMember(type, label, syntax)
      : type.members.with(renamed, { ...type.members[renamed], label });
  draft.putType({ ...type, members });
}

/** The tree leaves an empty label out, but then also lacks what ADD VALUE always has. */
function renamedLabel({ oldVal, newValIsAfter }: AlterEnumStmt, { source }: Draft) {
  if (oldVal !== undefined || newValIsAfter) return oldVal;
  return source.hasKeyword('rename') ? '' : undefined;
}

function withNewMember(type: EnumType, label: string, syntax: AlterEnumStmt): EnumType['members'] {
  const { members } = type;
  const { newValNeighbor, newValIsAfter = false } = syntax;
  const neighbor = newValNeighbor ?? (newValIsAfter ? undefined : '');
  const at =
    neighbor === undefined ? members.length : positionOf(type, neighbor) + Number(newValIsAfter);
  const key = keyBetween(at > 0 ? members[at - 1].key : undefined, members.at(at)?.key);
  return members.toSpliced(at, 0, { label, key });
}

/** Rows store the keys, so no member is ever given another to make room. */
function keyBetween(low: number | undefined, high: number | undefined): number {
  if (high === undefined) return (low ?? 0) + 1;
  if (low === undefined) return high - 1;
  const key = (low + high) / 2;
  if (key > low && key < high) return key;
  throw new SqlError('programLimitExceeded', 'no room is left between these two enum labels', {
    hint: 'Create a new enum type, and change the columns to it.',
  });
}

function positionOf({ members }: EnumType, label: string): number {
  const position = members.findIndex((member) => member.label === label);
  if (position >= 0) return position;
  throw new SqlError('invalidParameterValue', `"${label}" is not an existing enum label`);
}

function checkLength(label: string): void {
  if (Buffer.byteLength(label) <= MAXIMUM_NAME_BYTES) return;
  throw new SqlError('invalidName', `invalid enum label "${label}"`, {
    detail: `Labels must be ${MAXIMUM_NAME_BYTES} bytes or less.`,
  });
}
