/** Parses a PL/pgSQL routine's body, and finds its variables' types. */
import { type CallableRoutine, isOutput, type RoutineBody } from '../../catalog/routines.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Header } from '../../parser/plpgsql/parser.ts';
import { parseProgram } from '../../parser/plpgsql/program.ts';
import type { DeclaredType, Program, Variable } from '../../parser/plpgsql/tree.ts';
import { definitionOf } from '../../types/registry.ts';
import { triggerType } from '../../types/routine-types.ts';
import { isRecordType, type SqlType, TEXT, TypeOid } from '../../types/sql-type.ts';
import { qualifiedName, requireRelation, requireSchema } from '../names.ts';
import { typeNameOf } from '../resolution/coercion.ts';
import type { StatementState } from '../scope.ts';
import { bindTypeName } from '../type-name.ts';
import { checkCollation } from '../types/collations.ts';
import { type Instance, isPolymorphic } from './instance.ts';
import { fieldOfVariable } from './variables.ts';

const programs = new WeakMap<CallableRoutine, Program>();

export function programOf(routine: CallableRoutine): Program {
  const program = programs.get(routine) ?? parseProgram(textOf(routine.body), headerOf(routine));
  programs.set(routine, program);
  return program;
}

function textOf(body: RoutineBody): string {
  return 'text' in body ? body.text : '';
}

function headerOf({ name, kind, parameters, result, returnsSet }: CallableRoutine): Header {
  const hasOutputs = parameters.some(isOutput);
  const ofFunction = result.oid === TypeOid.void ? 'void' : hasOutputs ? 'outputs' : 'value';
  return {
    name,
    parameterNames: parameters.map((parameter) => parameter.name),
    gives: kind === 'procedure' ? 'procedure' : ofFunction,
    returnsSet,
    hasPolymorphicResult: isPolymorphic(result) && !hasOutputs,
    isTrigger: result.oid === triggerType.oid,
  };
}

/** By the variables' indexes. */
export function variableTypes(
  program: Program,
  instance: Instance,
  statement: StatementState,
): SqlType[] {
  const types = [...instance.parameters];
  for (const variable of program.variables.slice(types.length)) {
    const supplied = variable === program.result ? instance.result : TEXT;
    types.push(variable.type ? checked(variable, variable.type, types, statement) : supplied);
  }
  return types;
}

function checked(
  { name, collation }: Variable,
  declared: DeclaredType,
  earlier: readonly SqlType[],
  statement: StatementState,
): SqlType {
  const type = declaredType(declared, earlier, statement);
  if (collation) checkCollation(collation, type, statement);
  if (declared.kind === 'of-variable' || !isPseudoType(type)) return type;
  const message = `variable "${name}" has pseudo-type ${typeNameOf(type)}`;
  throw new SqlError('featureNotSupported', message);
}

export function isPseudoType(type: SqlType): boolean {
  const { category } = definitionOf(type);
  return (category === 'pseudo' || category === 'unknown') && !isRecordType(type);
}

function declaredType(
  declared: DeclaredType,
  earlier: readonly SqlType[],
  statement: StatementState,
): SqlType {
  switch (declared.kind) {
    case 'named':
      return bindTypeName(declared.name, statement);
    case 'of-variable': {
      const { variable, field } = declared;
      if (field === undefined) return earlier[variable.index];
      const { fields, position } = fieldOfVariable(variable.name, earlier[variable.index], field);
      return fields[position].type;
    }
    case 'of-column':
      return columnType(declared.names, statement);
    case 'of-row':
      return rowType(declared.names, statement);
  }
}

/** What `relation.column%TYPE` means. */
export function columnType(names: readonly string[], statement: StatementState): SqlType {
  const name = names[names.length - 1];
  const { shape } = rowType(names.slice(0, -1), statement);
  const field = shape?.kind === 'composite' && shape.fields.find((it) => it.name === name);
  if (field) return field.type;
  const message = `column "${name}" of relation "${names.at(-2)}" does not exist`;
  throw new SqlError('undefinedColumn', message);
}

function rowType(names: readonly string[], statement: StatementState): SqlType {
  const name = qualifiedName(names, statement);
  requireSchema(name, statement);
  try {
    const type = bindTypeName({ names: names.map((sval) => ({ String: { sval } })) }, statement);
    if (type.shape?.kind === 'composite') return type;
  } catch (error) {
    if (!(error instanceof SqlError) || error.condition !== 'undefinedObject') throw error;
  }
  const message = `relation "${requireRelation(name, statement).name}" does not have a composite type`;
  throw new SqlError('wrongObjectType', message);
}
