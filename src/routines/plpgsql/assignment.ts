/** `:=`, also to an element, a slice or a field at any depth. */
import type { Node } from 'libpg-query';
import { bindPartAssignment } from '../../binder/routines/conversion.ts';
import { isSameType } from '../../binder/routines/row-types.ts';
import { fieldOfVariable } from '../../binder/routines/variables.ts';
import { unwrap } from '../../parser/nodes.ts';
import type { Assignment, Sql } from '../../parser/plpgsql/tree.ts';
import type { SqlType } from '../../types/sql-type.ts';
import { Computation } from '../computation.ts';
import type { Typed } from '../embedded-sql.ts';
import { BindingCache } from '../host.ts';
import { type Task, wait } from '../task.ts';
import type { Frame } from './frame.ts';

/** The variable is `$1`, and each subscript and the value is a later parameter, or a literal. */
interface PartAssignment {
  readonly path: readonly Node[];
  readonly value: Node;
  readonly operands: readonly Sql[];
}

const parts = new WeakMap<Assignment, PartAssignment>();
const computations = new BindingCache<Assignment, [SqlType[], Computation]>();

export function* runAssignment(assignment: Assignment, frame: Frame): Task {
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
  for (const sql of part.operands) operands.push(yield* frame.evaluate(sql));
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
  return { path: steps, value: literalOf(value) ?? parameterFor(value), operands };
}

function literalOf({ parsed }: Sql): Node | undefined {
  const { targetList = [], fromClause, whereClause } = unwrap(parsed.node, 'SelectStmt');
  if (targetList.length !== 1 || fromClause || whereClause) return undefined;
  const { val } = unwrap(targetList[0], 'ResTarget');
  return val && 'A_Const' in val ? val : undefined;
}
