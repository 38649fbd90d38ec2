/** How a call's arguments are written: in order, as `name => value`, or as `VARIADIC array`. */
import type { FuncCall, Node } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { functionsNamed } from '../../functions/registry.ts';
import { locationOf } from '../../parser/nodes.ts';
import { elementTypeOf } from '../../types/registry.ts';
import { baseTypeOf, TypeOid } from '../../types/sql-type.ts';
import { displayName, type QualifiedName } from '../names.ts';
import type { CallForm } from '../resolution/call-forms.ts';
import { typeNameOf } from '../resolution/coercion.ts';
import { typesOf } from '../resolution/common-type.ts';
import type { Operand } from '../scope.ts';

/** The arguments without their names. */
export function argumentValues({ args = [] }: FuncCall): Node[] {
  return args.map((node) =>
    'NamedArgExpr' in node ? required(node.NamedArgExpr.arg, 'argument') : node,
  );
}

export function callFormOf(syntax: FuncCall, operands: readonly Operand[]): CallForm {
  const names: string[] = [];
  for (const node of syntax.args ?? []) {
    const name = 'NamedArgExpr' in node ? node.NamedArgExpr.name : undefined;
    const refuse = (message: string) =>
      new SqlError('syntaxError', message, { location: locationOf(node) });
    if (name === undefined) {
      if (names.length > 0) throw refuse('positional argument cannot follow named argument');
    } else {
      if (names.includes(name)) throw refuse(`argument name "${name}" used more than once`);
      names.push(name);
    }
  }
  return { types: typesOf(operands), names, passesArray: syntax.func_variadic };
}

/** For a built-in function that takes any types, where no parameter's type would refuse it. */
export function checkVariadicArgument(name: string, operands: readonly Operand[]): void {
  const takesAny = functionsNamed(name).some(
    ({ variadic, parameters }) => variadic && parameters.at(-1)?.oid === TypeOid.any,
  );
  const { expression, node } = operands[operands.length - 1];
  if (!takesAny || elementTypeOf(baseTypeOf(expression.type))) return;
  throw new SqlError('datatypeMismatch', 'VARIADIC argument must be an array', {
    location: locationOf(node),
  });
}

/** Such as `f(integer, b => text)`. */
export function describeCall(name: QualifiedName, { types, names = [] }: CallForm): string {
  const unnamed = types.length - names.length;
  const described = types.map((type, at) =>
    at < unnamed ? typeNameOf(type) : `${names[at - unnamed]} => ${typeNameOf(type)}`,
  );
  return `${displayName(name)}(${described.join(', ')})`;
}
