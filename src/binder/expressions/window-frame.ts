import type { Node, WindowDef } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { rangeTestsFor } from '../../functions/windows/ranges.ts';
import { locationOf } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import { DEFAULT_FRAME, type Frame, type FrameBound } from '../../plan/window.ts';
import { baseTypeOf, BIGINT, type SqlType, TEXT, TypeOid } from '../../types/sql-type.ts';
import { canCoerce } from '../resolution/cast-paths.ts';
import { coerce, coerceArgument, isUntyped, typeNameOf } from '../resolution/coercion.ts';
import { type Operand, type Scope, watchReferences } from '../scope.ts';
import { bindOperand } from './expression.ts';

/** The parser's flags in `frameOptions`. */
const OPTION = {
  written: 0x1,
  rows: 0x4,
  groups: 0x8,
  start: { current: 0x200, preceding: 0x800, following: 0x2000 },
  end: { current: 0x400, preceding: 0x1000, following: 0x4000 },
  exclusions: [
    [0x8000, 'current row'],
    [0x10000, 'group'],
    [0x20000, 'ties'],
  ],
} as const;

const KEYWORDS = { rows: 'ROWS', groups: 'GROUPS', range: 'RANGE' } as const;
const RANGE_WITH_OFFSET = 'RANGE with offset PRECEDING/FOLLOWING';

export function hasFrameClause({ frameOptions = 0 }: WindowDef): boolean {
  return (frameOptions & OPTION.written) !== 0;
}

export function bindFrame(syntax: WindowDef, order: readonly Operand[], scope: Scope): Frame {
  if (!hasFrameClause(syntax)) return DEFAULT_FRAME;
  const { frameOptions = 0, startOffset, endOffset, location } = syntax;
  const has = (flag: number) => (frameOptions & flag) !== 0;
  const unit = has(OPTION.rows) ? 'rows' : has(OPTION.groups) ? 'groups' : 'range';
  if (unit === 'range' && (startOffset ?? endOffset) && order.length !== 1) {
    const message = `${RANGE_WITH_OFFSET} requires exactly one ORDER BY column`;
    throw new SqlError('windowingError', message, { location });
  }
  if (unit === 'groups' && order.length === 0) {
    throw new SqlError('windowingError', 'GROUPS mode requires an ORDER BY clause', { location });
  }
  const boundOf = (side: 'start' | 'end', node: Node | undefined): FrameBound => {
    if (!node) return { kind: has(OPTION[side].current) ? 'current' : 'unbounded' };
    const kind = has(OPTION[side].preceding) ? 'preceding' : 'following';
    return { kind, offset: bindOffset(node, unit, order, scope) };
  };
  const exclusion = OPTION.exclusions.find(([flag]) => has(flag))?.[1];
  return { unit, start: boundOf('start', startOffset), end: boundOf('end', endOffset), exclusion };
}

function bindOffset(node: Node, unit: Frame['unit'], order: readonly Operand[], outer: Scope) {
  const keyword = KEYWORDS[unit];
  const scope: Scope = { ...outer, clause: `window ${keyword}` };
  const [operand, references] = watchReferences(scope, () => bindOperand(node, scope));
  const offset =
    unit === 'range'
      ? asDistance(operand, baseTypeOf(order[0].expression.type), scope)
      : coerceArgument(operand, BIGINT, keyword, scope);
  const use = references.find(({ level }) => level === scope.level);
  if (!use) return offset;
  const message = `argument of ${keyword} must not contain variables`;
  throw new SqlError('invalidColumnReference', message, { location: use.location });
}

/** The offset keeps its own type if it can, and an untyped one takes that of the key. */
function asDistance(operand: Operand, keyType: SqlType, scope: Scope): Expression {
  const { expression, node } = operand;
  const types = rangeTestsFor(keyType.oid).map(({ parameters }) => parameters[2]);
  const possible = types.filter((type) => canCoerce(expression.type, type, 'implicit'));
  const wanted = isUntyped(expression) ? keyType : baseTypeOf(expression.type);
  const chosen = possible.find(({ oid }) => oid === wanted.oid) ?? possible.at(0);
  if (chosen) return coerce(operand, chosen, scope);
  const keyName = typeNameOf(keyType.oid === TypeOid.varchar ? TEXT : keyType);
  const offsetName = types.length > 0 ? ` and offset type ${typeNameOf(expression.type)}` : '';
  const message = `${RANGE_WITH_OFFSET} is not supported for column type ${keyName}${offsetName}`;
  const hint = offsetName ? 'Cast the offset value to an appropriate type.' : undefined;
  throw new SqlError('featureNotSupported', message, { location: locationOf(node), hint });
}
