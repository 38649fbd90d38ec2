/** CALL. */
import type { CallStmt, Node } from 'libpg-query';
import { type CallableRoutine, isOutput } from '../../catalog/routines.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import { contains } from '../../plan/expression-analysis.ts';
import type { Expression } from '../../plan/expression.ts';
import type { ResultColumn } from '../bound-statement.ts';
import { argumentValues, callFormOf, describeCall } from '../expressions/call-syntax.ts';
import { bindOperands } from '../expressions/expression.ts';
import { type QualifiedName, qualifiedName, requireSchema } from '../names.ts';
import type { CallForm } from '../resolution/call-forms.ts';
import { resolveFunction } from '../resolution/overloads.ts';
import type { Scope } from '../scope.ts';
import { chooseRoutine, routineOperands } from './calls.ts';
import { instantiate } from './instance.ts';

export interface BoundCall {
  readonly kind: 'call';
  readonly routine: CallableRoutine;
  readonly operands: readonly Expression[];
  /** Of its one row, if it has output parameters. */
  readonly columns: readonly ResultColumn[] | undefined;
  /** What messages call each of those, and the argument that was written for it. */
  readonly outputs: readonly { readonly label: string; readonly node?: Node }[];
}

export function bindCall({ funccall }: CallStmt, outer: Scope): BoundCall {
  const scope: Scope = { ...outer, clause: 'CALL arguments' };
  const syntax = required(funccall, 'call');
  const name = qualifiedName(namesOf(syntax.funcname), scope.statement, syntax.location);
  requireSchema(name, scope.statement);
  const written = bindOperands(argumentValues(syntax), scope);
  const form = callFormOf(syntax, written);
  const found = chooseRoutine(name, form, scope) ?? resolveFunction(name.name, form);
  if (typeof found !== 'object') throw unresolved(found, name, form);
  const { declared, positions } = found;
  if (!('routine' in declared) || declared.routine.kind !== 'procedure') {
    throw new SqlError('wrongObjectType', `${describeCall(name, form)} is not a procedure`, {
      location: name.location,
      hint: 'To call a function, use SELECT.',
    });
  }
  const { routine } = declared;
  const operands = routineOperands({ ...found, declared }, written, scope);
  if (operands.some((operand) => contains(operand, ({ kind }) => kind === 'subquery'))) {
    throw new SqlError('featureNotSupported', 'cannot use subquery in CALL argument');
  }
  const fields = instantiate(
    routine,
    operands.map(({ type }) => type),
  ).outputs;
  const columns = fields?.map(({ name, type }) => ({ name, type, tableOid: 0, columnNumber: 0 }));
  const outputs = routine.parameters.flatMap((parameter, at) => {
    const label = parameter.name ? `"${parameter.name}"` : String(at + 1);
    return isOutput(parameter) ? { label, node: written[positions.indexOf(at)]?.node } : [];
  });
  return { kind: 'call', routine, operands, columns, outputs };
}

function unresolved(
  problem: 'missing' | 'ambiguous',
  name: QualifiedName,
  form: CallForm,
): SqlError {
  const [signature, { location }] = [describeCall(name, form), name];
  const advice = 'You might need to add explicit type casts.';
  return problem === 'ambiguous'
    ? new SqlError('ambiguousFunction', `procedure ${signature} is not unique`, {
        location,
        hint: `Could not choose a best candidate procedure. ${advice}`,
      })
    : new SqlError('undefinedFunction', `procedure ${signature} does not exist`, {
        location,
        hint: `No procedure matches the given name and argument types. ${advice}`,
      });
}
