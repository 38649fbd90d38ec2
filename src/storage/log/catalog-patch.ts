/**
 * What a commit changed in the catalog. It knows no kind of object, only maps and fields, and its
 * size follows the change and not the catalog. Whatever is marked `temporary` counts as absent.
 */
import type { Catalog } from '../../catalog/catalog.ts';
import { MalformedData } from '../serial/bytes.ts';
import { isMap, isPlainObject, type PlainObject } from '../serial/plain-data.ts';

/** Of a map's entries, or an object's fields. */
export interface Patch {
  readonly removed: unknown[];
  readonly replaced: Map<unknown, unknown>;
  readonly patched: Map<unknown, Patch>;
}

type Members = ReadonlyMap<unknown, unknown>;

function isTemporary(value: unknown): boolean {
  return isPlainObject(value) && value.temporary === true;
}

export function withoutTemporary(catalog: Catalog): PlainObject {
  const lasting = (field: unknown) =>
    isMap(field) ? new Map([...field].filter(([, object]) => !isTemporary(object))) : field;
  return Object.fromEntries(Object.entries(catalog).map(([name, field]) => [name, lasting(field)]));
}

/** Nothing if no lasting object differs. The counters move with temporary objects too. */
export function catalogPatch(before: Catalog, after: Catalog): Patch | undefined {
  return difference(
    fieldsOf({ ...before, version: 0, nextOid: 0 }),
    fieldsOf({ ...after, version: 0, nextOid: 0 }),
  );
}

function fieldsOf(object: PlainObject): Members {
  return new Map(Object.entries(object));
}

function difference(before: Members, after: Members): Patch | undefined {
  const patch: Patch = { removed: [], replaced: new Map(), patched: new Map() };
  for (const [key, value] of before) {
    if (!after.has(key) && !isTemporary(value)) patch.removed.push(key);
  }
  for (const [key, value] of after) {
    const old = before.get(key);
    if (old !== value && !isTemporary(value)) noteChange(patch, key, old, value);
  }
  return patch.removed.length + patch.replaced.size + patch.patched.size > 0 ? patch : undefined;
}

function noteChange(patch: Patch, key: unknown, old: unknown, value: unknown): void {
  let inner;
  if (isMap(old) && isMap(value)) inner = difference(old, value);
  else if (isPlainObject(old) && isPlainObject(value)) {
    inner = difference(fieldsOf(old), fieldsOf(value));
  } else patch.replaced.set(key, value);
  if (inner) patch.patched.set(key, inner);
}

/** In place: the target is fresh from a file, and shares nothing. */
export function applyPatch(target: unknown, { removed, replaced, patched }: Patch): void {
  if (isMap(target)) {
    for (const key of removed) target.delete(key);
    for (const [key, value] of replaced) target.set(key, value);
    for (const [key, inner] of patched) applyPatch(target.get(key), inner);
  } else if (isPlainObject(target)) {
    for (const name of removed) Reflect.deleteProperty(target, String(name));
    for (const [name, value] of replaced) target[String(name)] = value;
    for (const [name, inner] of patched) applyPatch(target[String(name)], inner);
  } else {
    throw new MalformedData('it changes an object that does not exist');
  }
}
