/** A routine's variables become the parameters of the statements that name them. */
import type { ColumnRef } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import type { VariableConflict } from '../../parser/plpgsql/tree.ts';
import type { Expression } from '../../plan/expression.ts';
import { REFCURSOR } from '../../types/routine-types.ts';
import { type Field, isRecordType, knownFieldsOf, type SqlType } from '../../types/sql-type.ts';
import { isStar, requireItem, resolveColumn } from '../expressions/column-reference.ts';
import { enclosingScopes, type Scope } from '../scope.ts';

/** One way to read a dotted name: a variable, and the parts that follow it. */
export interface NamedVariable {
  readonly index: number;
  readonly name: string;
  readonly fields: readonly string[];
}

export interface Namespace {
  readonly conflict: VariableConflict;
  /** The likeliest comes first. */
  named(parts: readonly string[]): readonly NamedVariable[];
  /** The variable that `$number` means. */
  numbered(number: number): number | undefined;
  typeOf(index: number): SqlType;
}

/** Where a parameter's value comes from. */
export interface Slot {
  readonly index: number;
  /** The variable's. The binding holds for as long as this does. */
  readonly type: SqlType;
  /** The position of a field, unless it is the whole variable. */
  readonly field?: number;
}

/** Of one binding of one statement. */
export class Variables {
  /** One for each parameter. */
  readonly slots: Slot[] = [];

  /** @param standIn Gives the expressions of a body that is inlined, which then has no parameters. */
  constructor(
    private readonly namespace: Namespace,
    private readonly standIn?: (slot: Slot, type: SqlType, scope: Scope) => Expression,
  ) {}

  numbered(number: number, scope: Scope): Expression | undefined {
    const index = this.namespace.numbered(number);
    return index === undefined ? undefined : this.use(index, undefined, scope);
  }

  /** Gives nothing if the name is no variable's, or a column hides it. */
  named(reference: ColumnRef, scope: Scope): Expression | undefined {
    const found = this.find(reference, scope);
    if (!found) return undefined;
    const { index, name, fields } = found;
    if (fields.length === 0) return this.use(index, undefined, scope);
    const { position } = fieldOfVariable(name, this.namespace.typeOf(index), fields[0]);
    return this.use(index, position, scope);
  }

  /** In WHERE CURRENT OF. */
  cursorNamed(name: string, scope: Scope): Expression | undefined {
    const index = this.namespace.named([name]).at(0)?.index;
    const isCursor = index !== undefined && this.namespace.typeOf(index).oid === REFCURSOR.oid;
    return isCursor ? this.use(index, undefined, scope) : undefined;
  }

  /** The fields that `variable.*` stands for in a list. */
  expanded(
    reference: ColumnRef,
    scope: Scope,
  ): { name: string; expression: Expression }[] | undefined {
    const found = this.find(reference, scope);
    if (!found) return undefined;
    const fields = knownFields(found.name, this.namespace.typeOf(found.index));
    return fields.map(({ name }, at) => ({ name, expression: this.use(found.index, at, scope) }));
  }

  private find(reference: ColumnRef, scope: Scope): NamedVariable | undefined {
    const { namespace } = this;
    const parts = namesOf(reference.fields);
    const found = namespace.named(parts).find(({ index, fields: { length } }) => {
      const depth = length + Number(isStar(reference));
      return depth === 0 || (depth === 1 && isRecordType(namespace.typeOf(index)));
    });
    if (!found || namespace.conflict === 'use_variable' || !namesColumn(reference, scope))
      return found;
    if (namespace.conflict === 'use_column' || this.lacksField(found)) return undefined;
    throw new SqlError('ambiguousColumn', `column reference "${parts.join('.')}" is ambiguous`, {
      location: reference.location,
      detail: 'It could refer to either a PL/pgSQL variable or a table column.',
    });
  }

  private lacksField({ index, fields: [wanted] }: NamedVariable): boolean {
    const fields = knownFieldsOf(this.namespace.typeOf(index));
    return wanted !== undefined && fields?.some(({ name }) => name === wanted) === false;
  }

  private use(index: number, field: number | undefined, scope: Scope): Expression {
    const whole = this.namespace.typeOf(index);
    const type = (field === undefined ? undefined : knownFieldsOf(whole)?.[field].type) ?? whole;
    if (this.standIn) return this.standIn({ index, field, type: whole }, type, scope);
    let position = this.slots.findIndex((slot) => slot.index === index && slot.field === field);
    if (position < 0) {
      position = this.slots.push({ index, field, type: whole }) - 1;
      scope.statement.parameters.add(type);
    }
    return { kind: 'parameter', type, index: position };
  }
}

function namesColumn(reference: ColumnRef, scope: Scope): boolean {
  const items = enclosingScopes(scope).flatMap((each) => each.items);
  if (items.length === 0) return false;
  const names = namesOf(reference.fields);
  try {
    if (isStar(reference)) requireItem(names, reference.location, scope);
    else resolveColumn(reference, scope);
    return true;
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    if (error.condition === 'ambiguousColumn') return true;
    return names.length === 1 && items.some(({ name }) => name === names[0]);
  }
}

function knownFields(variable: string, type: SqlType): readonly Field[] {
  const fields = knownFieldsOf(type);
  if (fields) return fields;
  if (!isRecordType(type))
    throw new SqlError('syntaxError', `"${variable}" is not a record variable`);
  throw new SqlError('objectNotInPrerequisiteState', `record "${variable}" is not assigned yet`, {
    detail: 'The tuple structure of a not-yet-assigned record is indeterminate.',
  });
}

export function fieldOfVariable(variable: string, type: SqlType, field: string) {
  const fields = knownFields(variable, type);
  const position = fields.findIndex(({ name }) => name === field);
  if (position >= 0) return { fields, position };
  throw new SqlError('undefinedColumn', `record "${variable}" has no field "${field}"`);
}
