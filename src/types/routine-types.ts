/** The types that exist for the sake of routines. */
import type { TypeDefinition } from './definition.ts';
import { parameterType } from './pseudo.ts';
import { sqlType } from './sql-type.ts';
import { textType } from './text.ts';

/** A cursor's name. */
export const refcursorType: TypeDefinition<string> = {
  ...textType,
  oid: 1790,
  name: 'refcursor',
  displayName: 'refcursor',
  category: 'user',
  preferred: false,
  compare: undefined,
};

export const REFCURSOR = sqlType(refcursorType.oid);

/** The result of a function that is meant for a trigger. It can be defined, but not called. */
export const triggerType = parameterType(2279, 'trigger');
