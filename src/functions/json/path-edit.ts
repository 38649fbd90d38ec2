/** Changes what lies at the end of a path into a jsonb value. */
import { SqlError } from '../../errors/sql-error.ts';
import { checkElementCount } from '../../types/arrays/dimensions.ts';
import {
  encodeJsonb,
  type Jsonb,
  type JsonTree,
  kindOf,
  membersOf,
  partsOf,
} from '../../types/json/binary.ts';
import { indexOf } from './dialects.ts';

export interface PathEdit {
  /**
   * `replace` and `delete` need the target to exist. `set` and the insertions need only its parent.
   * `assign` makes whatever is missing, with nulls for the gaps in arrays.
   */
  readonly action: 'replace' | 'delete' | 'set' | 'insert-before' | 'insert-after' | 'assign';
  readonly path: readonly (string | null)[];
  readonly value: Jsonb;
}

export function editAtPath(whole: Jsonb, edit: PathEdit): Jsonb {
  return edit.path.length === 0 ? whole : encodeJsonb(edited(whole, edit, 0));
}

function edited(value: Jsonb, edit: PathEdit, level: number): JsonTree {
  const step = edit.path[level];
  if (step === null)
    throw new SqlError('nullValueNotAllowed', `path element at position ${level + 1} is null`);
  if (kindOf(value) === 'object') return editedObject(new Map(membersOf(value)), step, edit, level);
  if (kindOf(value) === 'array') return editedArray(partsOf(value), step, edit, level);
  if (edit.action !== 'assign') return value;
  throw existingKey('The path assumes key is a composite object, but it is a scalar value.');
}

function editedObject(
  members: Map<string, Jsonb>,
  key: string,
  edit: PathEdit,
  level: number,
): JsonTree {
  const result = new Map<string, JsonTree>(members);
  const old = members.get(key);
  if (!old) return createsAt(edit, level) ? result.set(key, created(edit, level + 1)) : result;
  if (!isLast(edit, level)) return result.set(key, edited(old, edit, level + 1));
  if (edit.action.startsWith('insert')) throw existingKey();
  if (edit.action === 'delete') result.delete(key);
  else result.set(key, edit.value);
  return result;
}

function editedArray(elements: Jsonb[], step: string, edit: PathEdit, level: number): JsonTree {
  const given = indexOf(step);
  const element = `path element at position ${level + 1}`;
  if (given === undefined)
    throw new SqlError('invalidTextRepresentation', `${element} is not an integer: "${step}"`);
  const index = given < 0 ? given + elements.length : given;
  if (index < 0 && edit.action === 'assign') {
    throw new SqlError('invalidParameterValue', `${element} is out of range: ${given}`);
  }
  const result: JsonTree[] = elements;
  if (index < 0 || index >= elements.length) {
    if (!createsAt(edit, level)) return result;
    const gap = nulls(edit.action === 'assign' ? index - elements.length : 0);
    const added = [created(edit, level + 1)];
    return index < 0 ? added.concat(result) : result.concat(gap, added);
  }
  if (!isLast(edit, level)) return result.with(index, edited(elements[index], edit, level + 1));
  if (edit.action === 'delete') return result.toSpliced(index, 1);
  if (!edit.action.startsWith('insert')) return result.with(index, edit.value);
  return result.toSpliced(edit.action === 'insert-after' ? index + 1 : index, 0, edit.value);
}

function isLast({ path }: PathEdit, level: number): boolean {
  return level === path.length - 1;
}

function createsAt(edit: PathEdit, level: number): boolean {
  if (edit.action === 'assign') return true;
  return isLast(edit, level) && edit.action !== 'replace' && edit.action !== 'delete';
}

/** The new value, inside the containers that the rest of the path names. */
function created({ path, value }: PathEdit, level: number): JsonTree {
  return path.slice(level).reduceRight<JsonTree>((inner, step) => {
    const index = indexOf(String(step));
    return index === undefined ? new Map([[String(step), inner]]) : [...nulls(index), inner];
  }, value);
}

function nulls(count: number): JsonTree[] {
  checkElementCount(count);
  return new Array<JsonTree>(Math.max(0, count)).fill(null);
}

function existingKey(detail?: string): SqlError {
  return new SqlError('invalidParameterValue', 'cannot replace existing key', { detail });
}
