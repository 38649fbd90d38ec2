import type { AlterTableCmd } from 'libpg-query';
import { relationAddress } from '../../catalog/dependencies.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { itemsOf, unwrap } from '../../parser/nodes.ts';
import { optionsOf, textOption } from '../statements/options.ts';
import { wrongState } from './alter-columns.ts';
import type { Alteration } from './alteration.ts';
import { dropObjects } from './cascade.ts';
import { identityOf } from './columns.ts';
import { SequenceOptions } from './sequence-options.ts';
import { changeNumbers, sequenceWithOid } from './sequences.ts';
import { requireColumn } from './targets.ts';

/** How the parser says GENERATED ALWAYS. */
const ALWAYS = 'a'.charCodeAt(0);

export function addIdentity({ name, def }: AlterTableCmd, alteration: Alteration): void {
  const { table, draft } = alteration;
  const column = requireColumn(table, name);
  const identity = identityOf(table, column, unwrap(def, 'Constraint'), draft);
  if (!column.notNull) {
    throw wrongState(table, column, 'must be declared NOT NULL before identity can be added');
  }
  if (column.identity) throw wrongState(table, column, 'is already an identity column');
  if (column.default ?? column.generated) {
    throw wrongState(table, column, 'already has a default value');
  }
  alteration.changeColumn(column, { identity });
}

export function setIdentity({ name, def }: AlterTableCmd, alteration: Alteration): void {
  const { table, draft } = alteration;
  const column = requireColumn(table, name);
  const { identity } = column;
  if (!identity) throw wrongState(table, column, 'is not an identity column');
  const written = optionsOf(itemsOf(def));
  const generated = written.filter(({ defname }) => defname === 'generated');
  if (generated.length > 1) throw new SqlError('syntaxError', 'conflicting or redundant options');
  const others = written.filter((option) => !generated.includes(option));
  const sequence = sequenceWithOid(identity.sequence, draft);
  changeNumbers(sequence, new SequenceOptions(others, draft.statement), draft);
  if (generated.length === 0) return;
  const always = Number(textOption(generated[0])) === ALWAYS;
  alteration.changeColumn(column, { identity: { ...identity, always } });
}

export function dropIdentity(command: AlterTableCmd, alteration: Alteration): void {
  const { table, draft } = alteration;
  const column = requireColumn(table, command.name);
  if (!column.identity) {
    const error = wrongState(table, column, 'is not an identity column');
    return draft.skipMissing(command.missing_ok, error);
  }
  alteration.changeColumn(column, { identity: undefined });
  dropObjects([relationAddress({ oid: column.identity.sequence })], 'restrict', draft);
}
