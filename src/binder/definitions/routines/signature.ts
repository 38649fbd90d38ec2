/** The parameters and the result that a definition declares. */
import type { FunctionParameter, Node, TypeName } from 'libpg-query';
import type { StoredSql } from '../../../catalog/catalog.ts';
import {
  isInput,
  isOutput,
  type ParameterMode,
  type Routine,
  type RoutineParameter,
} from '../../../catalog/routines.ts';
import { required } from '../../../errors/invariant.ts';
import { SqlError, unsupported } from '../../../errors/sql-error.ts';
import { namesOf, unwrap } from '../../../parser/nodes.ts';
import { definitionOf } from '../../../types/registry.ts';
import { plainType, RECORD, type SqlType, sqlType, TypeOid } from '../../../types/sql-type.ts';
import { bindOperand } from '../../expressions/expression.ts';
import { coerceArgument, typeNameOf } from '../../resolution/coercion.ts';
import { polymorphicTypesAgree } from '../../resolution/polymorphism.ts';
import { isPolymorphic } from '../../routines/instance.ts';
import { columnType } from '../../routines/plpgsql-body.ts';
import { rootScope, type Scope } from '../../scope.ts';
import { Recording } from '../../stored-sql.ts';
import { bindTypeName } from '../../type-name.ts';
import type { Draft } from '../draft.ts';
import { storeText } from '../stored-expressions.ts';

const MOST_PARAMETERS = 100;

const MODES: Readonly<Partial<Record<string, ParameterMode>>> = {
  FUNC_PARAM_OUT: 'out',
  FUNC_PARAM_INOUT: 'inout',
  FUNC_PARAM_VARIADIC: 'variadic',
  FUNC_PARAM_TABLE: 'table',
};

export function invalidDefinition(message: string, detail?: string): SqlError {
  return new SqlError('invalidFunctionDefinition', message, { detail });
}

/** A routine's types have no modifiers. */
export function signatureType(name: TypeName | undefined, { statement }: Draft): SqlType {
  const { pct_type: isCopied, names } = required(name, 'type');
  if (isCopied) return plainType(columnType(namesOf(names), statement));
  return plainType(bindTypeName({ ...name, setof: undefined }, statement));
}

export function modeOf({ mode }: FunctionParameter): ParameterMode {
  return MODES[mode ?? ''] ?? 'in';
}

export function bindParameters(
  nodes: readonly Node[],
  kind: Routine['kind'],
  draft: Draft,
): RoutineParameter[] {
  const parameters: RoutineParameter[] = [];
  for (const node of nodes) {
    const parameter = bindParameter(unwrap(node, 'FunctionParameter'), kind, draft);
    checkPlace(parameter, parameters, kind);
    parameters.push(parameter);
  }
  if (parameters.filter(isInput).length <= MOST_PARAMETERS) return parameters;
  const message = `functions cannot have more than ${MOST_PARAMETERS} arguments`;
  throw new SqlError('tooManyArguments', message);
}

function bindParameter(
  syntax: FunctionParameter,
  kind: Routine['kind'],
  draft: Draft,
): RoutineParameter {
  const { name, argType, defexpr } = syntax;
  const parameter = { name, mode: modeOf(syntax), type: signatureType(argType, draft) };
  if (argType?.setof) throw invalidDefinition(`${kind}s cannot accept set arguments`);
  if (parameter.mode === 'variadic') checkVariadic(parameter.type);
  if (!defexpr) return parameter;
  if (!isInput(parameter)) throw invalidDefinition('only input parameters can have default values');
  return { ...parameter, default: storeDefault(defexpr, parameter.type, draft) };
}

function checkVariadic(type: SqlType): void {
  const { element, polymorphism } = definitionOf(type);
  if (type.oid === TypeOid.any) throw unsupported('VARIADIC "any" in a user\'s routine');
  if (element ?? polymorphism?.role === 'array') return;
  throw invalidDefinition('VARIADIC parameter must be an array');
}

function storeDefault(node: Node, type: SqlType, draft: Draft): StoredSql {
  const recording = new Recording();
  const scope: Scope = { ...rootScope(draft.statement), clause: 'DEFAULT expressions', recording };
  const operand = bindOperand(node, scope);
  const given = operand.expression.type;
  if (!isPolymorphic(type)) coerceArgument(operand, type, 'DEFAULT', scope);
  else if (!polymorphicTypesAgree([definitionOf(type)], [given])) {
    const message = `argument of DEFAULT must be type ${typeNameOf(type)}, not type ${typeNameOf(given)}`;
    throw new SqlError('datatypeMismatch', message);
  }
  return storeText(node, draft.source.afterKeyword(node), recording, draft);
}

function checkPlace(
  parameter: RoutineParameter,
  earlier: readonly RoutineParameter[],
  kind: Routine['kind'],
): void {
  const { name } = parameter;
  const isArgument = isInput(parameter) || kind === 'procedure';
  if (isArgument && earlier.some(({ mode }) => mode === 'variadic')) {
    const last = isInput(parameter) ? 'last input' : 'last';
    throw invalidDefinition(`VARIADIC parameter must be the ${last} parameter`);
  }
  const clashes = (other: RoutineParameter) =>
    (isInput(other) && isInput(parameter)) || (isOutput(other) && isOutput(parameter));
  if (name !== undefined && earlier.some((other) => other.name === name && clashes(other))) {
    throw invalidDefinition(`parameter name "${name}" used more than once`);
  }
  if (!isArgument || parameter.default || !earlier.some((other) => other.default)) return;
  throw invalidDefinition(
    isInput(parameter)
      ? 'input parameters after one with a default value must also have defaults'
      : 'procedure OUT parameters cannot appear after one with a default value',
  );
}

export function bindResult(
  written: TypeName | undefined,
  parameters: readonly RoutineParameter[],
  kind: Routine['kind'],
  draft: Draft,
): SqlType {
  const outputs = parameters.filter(isOutput).map(({ type }) => type);
  for (const type of outputs) checkDeducible(type, parameters, 'result');
  if (kind === 'procedure') return outputs.length > 0 ? RECORD : sqlType(TypeOid.void);
  const implied = outputs.length > 1 ? RECORD : outputs.at(0);
  const result = written ? signatureType(written, draft) : implied;
  if (!result) throw invalidDefinition('function result type must be specified');
  if (implied && implied.oid !== result.oid) {
    throw invalidDefinition(
      `function result type must be ${typeNameOf(implied)} because of OUT parameters`,
    );
  }
  checkDeducible(result, parameters, 'result');
  return result;
}

/** A polymorphic type needs an input of its family. */
export function checkDeducible(
  type: SqlType,
  parameters: readonly RoutineParameter[],
  role: 'result' | 'transition',
): void {
  const familyOf = (each: SqlType) => definitionOf(each).polymorphism?.family;
  const family = familyOf(type);
  if (!family || parameters.filter(isInput).some((it) => familyOf(it.type) === family)) return;
  const kin = family === 'exact' ? 'anyelement' : 'anycompatible';
  throw invalidDefinition(
    `cannot determine ${role} data type`,
    `A result of type ${typeNameOf(type)} requires at least one input of the family of ${kin}.`,
  );
}
