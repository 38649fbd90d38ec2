/** Finds the routine that ALTER, DROP or COMMENT names, and changes it. */
import type { AlterFunctionStmt, Node, ObjectWithArgs } from 'libpg-query';
import { SYSTEM_SCHEMA, TEMPORARY_SCHEMA } from '../../../catalog/catalog.ts';
import type { ObjectAddress } from '../../../catalog/dependencies.ts';
import { type Routine, withRoutine } from '../../../catalog/routines.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import { functionsNamed } from '../../../functions/registry.ts';
import { namesOf, unwrap } from '../../../parser/nodes.ts';
import type { SqlType } from '../../../types/sql-type.ts';
import {
  displayName,
  mayBeBuiltIn,
  type QualifiedName,
  qualifiedName,
  requireSchema,
} from '../../names.ts';
import { typeNameOf } from '../../resolution/coercion.ts';
import { areSameTypes, inputTypes, visibleRoutines } from '../../routines/lookup.ts';
import type { Draft } from '../draft.ts';
import { refuseSystemSchema } from '../new-names.ts';
import { existingSchema } from '../targets.ts';
import { distinctOptions, withAttributes } from './attributes.ts';
import { rivalOf } from './create.ts';
import { refreshIndexes } from './indexes.ts';
import { modeOf, signatureType } from './signature.ts';

type Wanted = Routine['kind'] | 'routine';

const KINDS: Readonly<Partial<Record<string, Wanted>>> = {
  OBJECT_FUNCTION: 'function',
  OBJECT_PROCEDURE: 'procedure',
  OBJECT_AGGREGATE: 'aggregate',
  OBJECT_ROUTINE: 'routine',
};

const MISSING = ['undefinedFunction', 'undefinedObject', 'invalidSchemaName'];

export function namesRoutine(objectType = ''): boolean {
  return objectType in KINDS;
}

/** Gives the error for one that is missing, which IF EXISTS turns into a notice. */
export function findDroppedRoutine(
  node: Node,
  objectType: string,
  draft: Draft,
): ObjectAddress | SqlError {
  try {
    const routine = namedRoutine(node, objectType, draft);
    if (KINDS[objectType] === 'function')
      refuseAggregate(routine, 'Use DROP AGGREGATE to drop aggregate functions.');
    return { kind: 'routine', oid: routine.oid };
  } catch (error) {
    if (error instanceof SqlError && MISSING.includes(error.condition)) return error;
    throw error;
  }
}

export function namedRoutine(
  node: Node | undefined,
  objectType: string | undefined,
  draft: Draft,
): Routine {
  const syntax = unwrap(node, 'ObjectWithArgs');
  const wanted = KINDS[objectType ?? ''] ?? 'routine';
  const name = qualifiedName(namesOf(syntax.objname), draft.statement);
  requireSchema(name, draft.statement);
  const routine = syntax.args_unspecified
    ? soleRoutine(name, wanted, draft)
    : routineTaking(syntax, name, wanted, draft);
  draft.statement.lock(routine.oid, 'access exclusive');
  return routine;
}

function isOfKind({ kind }: Routine, wanted: Wanted): boolean {
  return wanted === 'routine' || kind === wanted || (wanted === 'function' && kind === 'aggregate');
}

function soleRoutine(name: QualifiedName, wanted: Wanted, { statement }: Draft): Routine {
  const all = visibleRoutines(name, statement).filter((it) => isOfKind(it, wanted));
  const isOverloaded = all.some((it) => !areSameTypes(inputTypes(it), inputTypes(all[0])));
  if (isOverloaded) {
    throw new SqlError('ambiguousFunction', `${wanted} name "${displayName(name)}" is not unique`, {
      hint: `Specify the argument list to select the ${wanted} unambiguously.`,
    });
  }
  if (all.length > 0) return all[0];
  const message = `could not find a ${wanted === 'routine' ? 'function' : wanted} named "${displayName(name)}"`;
  throw new SqlError('undefinedFunction', message);
}

/** A procedure may also be named with its OUT parameters, if no parameter has its mode written. */
function routineTaking(
  { objfuncargs = [] }: ObjectWithArgs,
  name: QualifiedName,
  wanted: Wanted,
  draft: Draft,
): Routine {
  const written = objfuncargs.map((node) => unwrap(node, 'FunctionParameter'));
  const types = written
    .filter((it) => modeOf(it) !== 'out')
    .map((it) => signatureType(it.argType, draft));
  const mayListAll =
    written.every(({ mode }) => mode === 'FUNC_PARAM_DEFAULT') && wanted !== 'function';
  const takes = (it: Routine) =>
    areSameTypes(inputTypes(it), types) ||
    (mayListAll &&
      it.kind === 'procedure' &&
      areSameTypes(
        it.parameters.map(({ type }) => type),
        types,
      ));
  const [routine, other] = visibleRoutines(name, draft.statement).filter(takes);
  const listed =
    wanted === 'aggregate' && types.length === 0 ? '*' : types.map(typeNameOf).join(', ');
  const signature = `${displayName(name)}(${listed})`;
  if (other?.schema === routine?.schema && other) {
    throw new SqlError('ambiguousFunction', `${wanted} name "${displayName(name)}" is not unique`);
  }
  if (!routine)
    throw missingRoutine(
      name,
      types,
      `${wanted === 'routine' ? 'function' : wanted} ${signature}`,
      draft,
    );
  if (isOfKind(routine, wanted)) return routine;
  const message =
    wanted === 'aggregate'
      ? `function ${signature} is not an aggregate`
      : `${signature} is not a ${wanted}`;
  throw new SqlError('wrongObjectType', message);
}

function missingRoutine(
  name: QualifiedName,
  types: readonly SqlType[],
  described: string,
  { statement }: Draft,
): SqlError {
  const isBuiltIn = functionsNamed(name.name).some((it) => areSameTypes(it.parameters, types));
  if (!isBuiltIn || !mayBeBuiltIn(name, statement))
    return new SqlError('undefinedFunction', `${described} does not exist`);
  const message = `cannot change or drop ${described} because it is required by the database system`;
  return new SqlError('dependentObjectsStillExist', message);
}

function refuseAggregate({ kind, name }: Routine, hint?: string): void {
  if (kind === 'aggregate')
    throw new SqlError('wrongObjectType', `"${name}" is an aggregate function`, { hint });
}

export function alterRoutine(
  { objtype, func = {}, actions }: AlterFunctionStmt,
  draft: Draft,
): void {
  const routine = namedRoutine({ ObjectWithArgs: func }, objtype, draft);
  refuseAggregate(routine);
  if (routine.kind === 'aggregate') return;
  const changed = withAttributes(routine, distinctOptions(actions), draft);
  draft.catalog = withRoutine(draft.catalog, changed);
  refreshIndexes(changed, draft);
}

/** RENAME and SET SCHEMA. */
export function moveRoutine(
  routine: Routine,
  place: Partial<Pick<Routine, 'schema' | 'name'>>,
  draft: Draft,
): void {
  const moved = { ...routine, ...place };
  const { schema, name } = moved;
  if (place.schema !== undefined) {
    if (
      schema === TEMPORARY_SCHEMA ||
      existingSchema(schema, draft).temporary ||
      routine.temporary
    ) {
      throw new SqlError(
        'featureNotSupported',
        'cannot move objects into or out of temporary schemas',
      );
    }
    if (schema === routine.schema) return;
    if (schema === SYSTEM_SCHEMA) refuseSystemSchema(schema, name);
  }
  if (rivalOf(moved, draft)) {
    const signature = `${name}(${inputTypes(moved).map(typeNameOf).join(', ')})`;
    throw new SqlError(
      'duplicateFunction',
      `function ${signature} already exists in schema "${schema}"`,
    );
  }
  draft.catalog = withRoutine(draft.catalog, moved);
}
