import type { Node } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import type { Comparison, ScalarFunction } from '../../functions/declaration.ts';
import { namesOf } from '../../parser/nodes.ts';
import { call } from '../../plan/expression-builders.ts';
import type { Call, Expression } from '../../plan/expression.ts';
import { memberOrder } from '../../types/members.ts';
import { definitionOf } from '../../types/registry.ts';
import { baseTypeOf, plainType, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { displayName, mayBeBuiltIn, type QualifiedName, qualifiedName } from '../names.ts';
import { coerce, typeNameOf } from '../resolution/coercion.ts';
import { typesOf } from '../resolution/common-type.ts';
import { resolveOperator } from '../resolution/overloads.ts';
import { concreteParameters } from '../resolution/polymorphism.ts';
import type { Operand, Scope } from '../scope.ts';
import { collatedCall } from '../types/collations.ts';
import { asAnonymous } from '../types/record-casts.ts';

export function operatorName(
  nodes: readonly Node[] | undefined,
  location: number | undefined,
  { statement }: Scope,
): QualifiedName {
  return qualifiedName(namesOf(nodes), statement, location);
}

/** An operator resolved for its operands' types. */
export class Operator {
  /** The function to call: for an operator on mixed types, that of the type they promote to. */
  readonly function: ScalarFunction;
  /** The declared parameters, with what the polymorphic ones stand for. */
  readonly parameters: readonly SqlType[];
  private readonly mixesRecords: boolean;

  constructor(
    readonly declared: ScalarFunction,
    name: QualifiedName,
    types: readonly SqlType[],
    private readonly scope: Scope,
  ) {
    const { promotesTo, comparison, parameters } = declared;
    const promoted = promotesTo && plainType(promotesTo);
    this.function = promoted ? lookUp(name, [promoted, promoted], scope) : declared;
    this.parameters = concreteParameters(parameters, types);
    if (comparison) checkComparable(this.parameters[0], comparison);
    this.mixesRecords =
      comparison !== undefined &&
      parameters[0].oid === TypeOid.record &&
      baseTypeOf(types[0]).oid !== baseTypeOf(types[1]).oid;
  }

  /** The operand as the declared parameter's type, which is how a literal is read. */
  accept(operand: Operand, position: number): Expression {
    return coerce(operand, this.parameters[position], this.scope);
  }

  /** The operand as `function` takes it. */
  argument(operand: Operand, position: number): Expression {
    const expression = this.accept(operand, position);
    if (this.mixesRecords) return asAnonymous(expression);
    const { promotesTo } = this.declared;
    return promotesTo ? coerce({ expression }, promotesTo, this.scope) : expression;
  }

  apply(operands: readonly Operand[]): Call {
    const values = operands.map((operand, position) => this.argument(operand, position));
    return collatedCall(call(this.function, values), operands, this.scope);
  }
}

/** The operators on arrays exist for all arrays, also those whose elements have no order. */
function checkComparable(type: SqlType, comparison: Comparison): void {
  const { element } = definitionOf(type);
  const isEquality = comparison === '=' || comparison === '<>';
  if (element) memberOrder(element, isEquality ? 'an equality operator' : 'a comparison function');
}

export function findOperator(
  name: QualifiedName,
  types: readonly SqlType[],
  scope: Scope,
): Operator {
  return new Operator(lookUp(name, types, scope), name, types, scope);
}

export function operatorFor(
  name: QualifiedName,
  operands: readonly Operand[],
  scope: Scope,
): Operator {
  return findOperator(name, typesOf(operands), scope);
}

export function applyOperator(
  name: QualifiedName,
  operands: readonly Operand[],
  scope: Scope,
): Call {
  return operatorFor(name, operands, scope).apply(operands);
}

function lookUp(name: QualifiedName, types: readonly SqlType[], scope: Scope): ScalarFunction {
  const found = mayBeBuiltIn(name, scope.statement) ? resolveOperator(name.name, types) : 'missing';
  if (typeof found === 'object') return found.declared;
  const { location } = name;
  const signature = types.map(typeNameOf).toSpliced(-1, 0, displayName(name)).join(' ');
  if (found === 'ambiguous') {
    throw new SqlError('ambiguousFunction', `operator is not unique: ${signature}`, {
      location,
      hint: 'Could not choose a best candidate operator. You might need to add explicit type casts.',
    });
  }
  const hint =
    types.length === 1
      ? 'No operator matches the given name and argument type. You might need to add an explicit type cast.'
      : 'No operator matches the given name and argument types. You might need to add explicit type casts.';
  throw new SqlError('undefinedFunction', `operator does not exist: ${signature}`, {
    location,
    hint,
  });
}
