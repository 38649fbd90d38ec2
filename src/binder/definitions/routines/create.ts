/** CREATE FUNCTION and CREATE PROCEDURE, and what they share with CREATE AGGREGATE. */
import type { CreateFunctionStmt, Node } from 'libpg-query';
import { TEMPORARY_SCHEMA } from '../../../catalog/catalog.ts';
import {
  type CallableRoutine,
  isInput,
  type Routine,
  USUAL_ATTRIBUTES,
  withRoutine,
} from '../../../catalog/routines.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import { namesOf } from '../../../parser/nodes.ts';
import { actualSchema, qualifiedName } from '../../names.ts';
import { outputsOf } from '../../routines/instance.ts';
import { areSameTypes, inputTypes, signatureOf, visibleRoutines } from '../../routines/lookup.ts';
import { TypeOid } from '../../../types/sql-type.ts';
import type { Draft } from '../draft.ts';
import { placeRelation } from '../new-names.ts';
import { distinctOptions, withAttributes } from './attributes.ts';
import { checkBody, readBody, storeStatements } from './body.ts';
import { refreshIndexes } from './indexes.ts';
import { bindParameters, bindResult } from './signature.ts';

export function createRoutine(syntax: CreateFunctionStmt, draft: Draft): void {
  const kind = syntax.is_procedure ? 'procedure' : 'function';
  const place = placeRoutine(syntax.funcname, draft);
  const options = distinctOptions(syntax.options);
  const body = readBody(syntax, place.name, options);
  const parameters = bindParameters(syntax.parameters ?? [], kind, draft);
  const returnsSet = syntax.returnType?.setof ?? false;
  const plain: CallableRoutine = {
    ...USUAL_ATTRIBUTES,
    ...place,
    oid: 0,
    kind,
    parameters,
    result: bindResult(syntax.returnType, parameters, kind, draft),
    returnsSet,
    body,
  };
  const declared = withAttributes(plain, options, draft);
  const whole =
    'text' in body
      ? declared
      : { ...declared, body: { ...body, statements: storeStatements(declared, draft) } };
  const routine = addRoutine(whole, syntax.replace, draft);
  checkBody(routine, draft);
  refreshIndexes(routine, draft);
}

export function placeRoutine(
  names: readonly Node[] | undefined,
  draft: Draft,
): Pick<Routine, 'schema' | 'name' | 'temporary'> {
  const { schema, name } = qualifiedName(namesOf(names), draft.statement);
  const isOwn = schema === actualSchema(TEMPORARY_SCHEMA, draft.statement);
  return placeRelation({ schemaname: isOwn ? TEMPORARY_SCHEMA : schema, relname: name }, draft);
}

/** The one that would be called in the same way. */
export function rivalOf(routine: Routine, { statement }: Draft): Routine | undefined {
  const types = inputTypes(routine);
  return visibleRoutines(routine, statement).find((it) => areSameTypes(inputTypes(it), types));
}

/** Gives it an OID: a new one, or that of the routine that it replaces. */
export function addRoutine<Kind extends Routine>(
  declared: Kind,
  mayReplace: boolean | undefined,
  draft: Draft,
): Kind {
  const old = rivalOf(declared, draft);
  if (old && !mayReplace) {
    const message = `function "${old.name}" already exists with same argument types`;
    throw new SqlError('duplicateFunction', message);
  }
  if (old) checkReplacement(old, declared, draft);
  const routine = { ...declared, oid: old?.oid ?? draft.newOid(), comment: old?.comment };
  draft.catalog = withRoutine(draft.catalog, routine);
  return routine;
}

/** What was bound to the old one must go on meaning something. */
function checkReplacement(old: Routine, routine: Routine, { statement }: Draft): void {
  if (old.kind !== routine.kind) {
    const kind = old.kind === 'aggregate' ? 'an aggregate function' : `a ${old.kind}`;
    const detail = `"${old.name}" is ${kind}.`;
    throw new SqlError('wrongObjectType', 'cannot change routine kind', { detail });
  }
  const problem = incompatibility(old, routine);
  if (!problem) return;
  const hint = `Use DROP ${old.kind.toUpperCase()} ${signatureOf(old, statement)} first.`;
  throw new SqlError('invalidFunctionDefinition', problem, { hint });
}

function incompatibility(old: Routine, routine: Routine): string | undefined {
  if (resultKey(old) !== resultKey(routine))
    return 'cannot change return type of existing function';
  const inputs = routine.parameters.filter(isInput);
  for (const [at, { name, default: fallback }] of old.parameters.filter(isInput).entries()) {
    if (name !== undefined && name !== inputs[at].name)
      return `cannot change name of input parameter "${name}"`;
    if (fallback && !inputs[at].default)
      return 'cannot remove parameter defaults from existing function';
  }
  return undefined;
}

function resultKey(routine: Routine): string {
  const { result, parameters } = routine;
  const types = parameters.map(({ type }) => type);
  const outputs = result.oid === TypeOid.record ? outputsOf(routine, types) : [];
  const returnsSet = routine.kind !== 'aggregate' && routine.returnsSet;
  return JSON.stringify([
    result.oid,
    returnsSet,
    outputs.map(({ name, type }) => [name, type.oid]),
  ]);
}
