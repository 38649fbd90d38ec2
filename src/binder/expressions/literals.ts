import type { A_Const } from 'libpg-query';
import { unsupported } from '../../errors/sql-error.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Constant } from '../../plan/expression.ts';
import { parseNumeric } from '../../types/numeric/text.ts';
import { BIGINT, BOOLEAN, INTEGER, NUMERIC, sqlType, TypeOid } from '../../types/sql-type.ts';
import { atLocation } from '../located-errors.ts';

const UNKNOWN = sqlType(TypeOid.unknown);

export const UNTYPED_NULL = constant(null, UNKNOWN);

/** The tree leaves out a field that is zero, false or empty. */
export function bindLiteral(literal: A_Const): Constant {
  const { ival, sval, fval, boolval, bsval, location } = literal;
  if (ival) return constant(ival.ival ?? 0, INTEGER);
  if (sval) return constant(sval.sval ?? '', UNKNOWN);
  if (fval) return atLocation(location, () => wideNumber(fval.fval ?? ''));
  if (boolval) return constant(boolval.boolval ?? false, BOOLEAN);
  if (bsval) throw unsupported('type bit', location);
  return UNTYPED_NULL;
}

/** A whole number takes the narrowest of integer, bigint and numeric that holds it. */
function wideNumber(text: string): Constant {
  if (/^-?0*\d{1,19}$/.test(text)) {
    const value = BigInt(text);
    if (BigInt.asIntN(32, value) === value) return constant(Number(value), INTEGER);
    if (BigInt.asIntN(64, value) === value) return constant(value, BIGINT);
  }
  return constant(parseNumeric(text), NUMERIC);
}
