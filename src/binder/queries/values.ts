import type { Node } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { itemsOf, locationOf } from '../../parser/nodes.ts';
import { forbidSetFunctions } from '../expressions/set-function.ts';
import { relabel } from '../resolution/coercion.ts';
import { unify } from '../resolution/common-type.ts';
import type { Operand, Scope } from '../scope.ts';
import { singleSource, type Source } from './from.ts';
import { bindExpanding } from './targets.ts';

export function bindValues(lists: readonly Node[], outer: Scope): Source {
  const scope: Scope = { ...outer, clause: 'VALUES' };
  const written = forbidSetFunctions('VALUES', scope, () =>
    lists.map((list) => bindExpanding(itemsOf(list), scope)),
  );
  for (const row of written) checkRowLength(row, written[0].length);
  const unified = written[0].map((_, position) => {
    const operands = written.map((row) => row[position]);
    return unify(operands, 'VALUES', scope);
  });
  const name = '*VALUES*';
  const columns = unified.map(({ type }, position) =>
    scope.statement.columns.create(`column${position + 1}`, type, name),
  );
  const rows = written.map((_, row) =>
    unified.map(({ type, expressions }) => relabel(expressions[row], type)),
  );
  const entries = columns.map((column) => ({ name: column.name, column }));
  const plan = { kind: 'values', columns, rows } as const;
  return singleSource(plan, { name, columns: entries }, undefined, scope);
}

export function checkRowLength(row: readonly Pick<Operand, 'node'>[], length: number): void {
  if (row.length === length) return;
  throw new SqlError('syntaxError', 'VALUES lists must all be the same length', {
    location: locationOf(row.at(0)?.node),
  });
}
