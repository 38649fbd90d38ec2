/** `:=`, also to an element, a slice or a field at any depth. */
import type { Node } from 'libpg-query';
import { bindPartAssignment } from '../../binder/routines/conversion.ts';
import { isSameType } from '../../binder/routines/row-types.ts';
import { fieldOfVariable } from '../../binder/routines/variables.ts';
import { unwrap } from '../../parser/nodes.ts';
import type { Assignment, Sql, Variable } from '../../parser/plpgsql/tree.ts';
import { elementTypeOf } from '../../types/registry.ts';
import { type SqlType, TypeOid } from '../../types/sql-type.ts';
import { isArray } from '../../types/value.ts';
import { Computation } from '../computation.ts';
import { convert } from '../conversion.ts';
import type { Typed } from '../embedded-sql.ts';
import { BindingCache } from '../host.ts';
import { type Task, wait } from '../task.ts';
import type { Frame } from './frame.ts';

/** The variable is `$1`, and each subscript and the value is a later parameter, or a literal. */
interface PartAssignment {
  readonly path: readonly Node[];
  readonly value: Node;
  readonly operands: readonly Sql[];
  /** It has one subscript, and the operands are that and the value. */
  readonly isElement: boolean;
}

const LAST_SUBSCRIPT = 2 ** 31 - 1;

const parts = new WeakMap<Assignment, PartAssignment>();
const computations = new BindingCache<Assignment, [SqlType[], Computation]>();

export function runAssignment(assignment: Assignment, frame: Frame): Task | undefined {
  const { variable, path, value } = assignment;
  const given = path.length === 0 ? frame.evaluateAtOnce(value) : undefined;
  if (!given) return evaluateAndAssign(assignment, frame);
  return frame.assignAtOnce(variable, given) ? undefined : frame.assign(variable, given);
}

function* evaluateAndAssign(assignment: Assignment, frame: Frame): Task {
  const { variable, path, value } = assignment;
  if (path.length === 0) return yield* frame.assign(variable, yield* frame.evaluate(value));
  const field = 'String' in path[0] ? path[0].String.sval : undefined;
  if (field !== undefined) fieldOfVariable(variable.name, frame.cells[variable.index].type, field);
  if (field === undefined || path.length > 1) return yield* assignPart(assignment, frame);
  yield* frame.store({ variable, field }, yield* frame.evaluate(value));
}

function* assignPart(assignment: Assignment, frame: Frame): Task {
  const { host, cells } = frame;
  const part = parts.get(assignment) ?? separate(assignment);
  parts.set(assignment, part);
  const operands: Typed[] = [cells[assignment.variable.index]];
  for (const sql of part.operands)
    operands.push(frame.evaluateAtOnce(sql) ?? (yield* frame.evaluate(sql)));
  if (part.isElement && (yield* assignElement(assignment.variable, operands, frame))) return;
  frame.lend(assignment.variable.index);
  const types = operands.map(({ type }) => type);
  let kept = computations.of(host).get(assignment);
  if (!kept?.[0].every((type, at) => isSameType(type, types[at]))) {
    const { name } = assignment.variable;
    kept = [types, new Computation(bindPartAssignment(name, part, types, host.environment()))];
    computations.of(host).set(assignment, kept);
  }
  const values = operands.map(({ value }) => value);
  const value = yield* wait(kept[1].evaluate(values, host));
  yield* frame.assign(assignment.variable, { value, type: kept[1].expression.type });
}

/** Filling an array would take quadratic time if each element copied it. Gives false for any rare case. */
function* assignElement(
  { index }: Variable,
  [whole, subscript, given]: readonly Typed[],
  frame: Frame,
): Task<boolean> {
  const { value: array, type } = whole;
  const element = elementTypeOf(type);
  if (!element || !isArray(array) || array.dimensions.length !== 1) return false;
  const [{ lower, length }] = array.dimensions;
  const at = subscript.type.oid === TypeOid.int4 ? Number(subscript.value ?? NaN) - lower : NaN;
  if (!(at >= 0 && at <= length && lower + at < LAST_SUBSCRIPT)) return false;
  const value = yield* convert(given.value, given.type, element, frame.host);
  const own = frame.unshared?.get(index);
  const elements = own === array.elements ? own : [...array.elements];
  elements[at] = value;
  (frame.unshared ??= new Map()).set(index, elements);
  frame.cells[index] = {
    value: { dimensions: [{ lower, length: elements.length }], elements },
    type,
  };
  return true;
}

/** Each operand is evaluated as an expression of its own, since any of them may be a query. */
function separate({ path, value }: Assignment): PartAssignment {
  const operands: Sql[] = [];
  const parameterFor = (sql: Sql): Node => ({ ParamRef: { number: operands.push(sql) + 1 } });
  const subscript = (val: Node | undefined) => {
    if (!val || 'A_Const' in val) return val;
    const node = { SelectStmt: { targetList: [{ ResTarget: { val } }] } };
    return parameterFor({ ...value, parsed: { ...value.parsed, node } });
  };
  const steps = path.map((step) => {
    if (!('A_Indices' in step)) return step;
    const { lidx, uidx } = step.A_Indices;
    return { A_Indices: { ...step.A_Indices, lidx: subscript(lidx), uidx: subscript(uidx) } };
  });
  const assigned = literalOf(value) ?? parameterFor(value);
  const isSubscript = 'A_Indices' in path[0] && !path[0].A_Indices.is_slice;
  const isElement = path.length === 1 && isSubscript && operands.length === 2;
  return { path: steps, value: assigned, operands, isElement };
}

/** A string or NULL takes its type from where it goes. */
function literalOf({ parsed }: Sql): Node | undefined {
  const { targetList = [], fromClause, whereClause } = unwrap(parsed.node, 'SelectStmt');
  if (targetList.length !== 1 || fromClause || whereClause) return undefined;
  const { val } = unwrap(targetList[0], 'ResTarget');
  const { sval, isnull } = val && 'A_Const' in val ? val.A_Const : {};
  return (sval ?? isnull) ? val : undefined;
}
