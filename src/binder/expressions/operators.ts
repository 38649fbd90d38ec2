import type { Node } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import type { ScalarFunction } from '../../functions/declaration.ts';
import { namesOf } from '../../parser/nodes.ts';
import { call } from '../../plan/expression-builders.ts';
import type { Call, Expression } from '../../plan/expression.ts';
import { displayName, mayBeBuiltIn, type QualifiedName, qualifiedName } from '../names.ts';
import { coerce, typeNameOf } from '../resolution/coercion.ts';
import { resolveOperator } from '../resolution/overloads.ts';
import type { Operand, Scope } from '../scope.ts';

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

  constructor(
    readonly declared: ScalarFunction,
    name: QualifiedName,
    private readonly scope: Scope,
  ) {
    const { promotesTo } = declared;
    this.function = promotesTo ? lookUp(name, [promotesTo.oid, promotesTo.oid], scope) : declared;
  }

  /** The operand as the declared parameter's type, which is how a literal is read. */
  accept(operand: Operand, position: number): Expression {
    return coerce(operand, this.declared.parameters[position].oid, this.scope);
  }

  /** The operand as `function` takes it. */
  argument(operand: Operand, position: number): Expression {
    const expression = this.accept(operand, position);
    const { promotesTo } = this.declared;
    return promotesTo ? coerce({ expression }, promotesTo.oid, this.scope) : expression;
  }

  apply(operands: readonly Operand[]): Call {
    return call(
      this.function,
      operands.map((operand, position) => this.argument(operand, position)),
    );
  }
}

export function findOperator(
  name: QualifiedName,
  types: readonly number[],
  scope: Scope,
): Operator {
  return new Operator(lookUp(name, types, scope), name, scope);
}

export function operatorFor(
  name: QualifiedName,
  operands: readonly Operand[],
  scope: Scope,
): Operator {
  const types = operands.map(({ expression }) => expression.type.oid);
  return findOperator(name, types, scope);
}

export function applyOperator(
  name: QualifiedName,
  operands: readonly Operand[],
  scope: Scope,
): Call {
  return operatorFor(name, operands, scope).apply(operands);
}

function lookUp(name: QualifiedName, types: readonly number[], scope: Scope): ScalarFunction {
  const found = mayBeBuiltIn(name, scope.statement) ? resolveOperator(name.name, types) : 'missing';
  if (typeof found === 'object') return found.declared;
  const { location } = name;
  const signature = types
    .map((oid) => typeNameOf({ oid }))
    .toSpliced(-1, 0, displayName(name))
    .join(' ');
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
