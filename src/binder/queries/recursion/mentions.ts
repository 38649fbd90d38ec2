/** Finds where a statement's syntax names WITH queries, before anything in it is bound. */
import type { JoinExpr, RangeVar, SelectStmt, SubLink, WithClause } from 'libpg-query';
import { unwrap } from '../../../parser/nodes.ts';

/** What a recursive reference must not stand in, in the words of the error message. */
export type Barrier =
  'its non-recursive term' | 'a subquery' | 'an outer join' | 'INTERSECT' | 'EXCEPT';

export interface Mention {
  readonly name: string;
  readonly location?: number;
  readonly barrier?: Barrier;
}

interface Place {
  /** The names of the WITH queries within the syntax that are in sight here. */
  readonly shadowed: readonly string[];
  readonly barrier?: Barrier;
}

/** The parts of a parse node that matter here. */
interface Syntax extends Pick<SelectStmt, 'op' | 'all' | 'withClause' | 'lockingClause'> {
  readonly RangeVar?: RangeVar;
  readonly JoinExpr?: JoinExpr;
  readonly SubLink?: SubLink;
  readonly larg?: unknown;
  readonly rarg?: unknown;
}

function isSyntax(value: unknown): value is Syntax {
  return typeof value === 'object' && value !== null;
}

/** The unqualified names in FROM that no WITH inside the syntax explains. */
export function mentionsIn(syntax: unknown, place: Place = { shadowed: [] }): Mention[] {
  if (!isSyntax(syntax)) return [];
  if (syntax.RangeVar) return mentionOf(syntax.RangeVar, place);
  if (syntax.JoinExpr) return inJoin(syntax.JoinExpr, place);
  if (syntax.SubLink) {
    const { testexpr, subselect } = syntax.SubLink;
    const inside = mentionsIn(subselect, { ...place, barrier: 'a subquery' });
    return [...inside, ...mentionsIn(testexpr, place)];
  }
  if (syntax.withClause) return inWith(syntax.withClause, syntax, place);
  return Object.entries(syntax).flatMap(([field, part]) => {
    if (field === 'lockingClause') return [];
    return mentionsIn(part, behind(setBarrier(syntax, field), place));
  });
}

function mentionOf({ relname = '', schemaname, location }: RangeVar, place: Place): Mention[] {
  if (schemaname !== undefined || place.shadowed.includes(relname)) return [];
  return [{ name: relname, location, barrier: place.barrier }];
}

function behind(barrier: Barrier | undefined, place: Place): Place {
  return barrier && !place.barrier ? { ...place, barrier } : place;
}

/** Where one more row of an input could take a row of the result away, or change their number. */
function setBarrier({ op, all }: Syntax, field: string): Barrier | undefined {
  if (op === 'SETOP_INTERSECT') return all ? 'INTERSECT' : undefined;
  return op === 'SETOP_EXCEPT' && (all || field === 'rarg') ? 'EXCEPT' : undefined;
}

function inJoin({ jointype, larg, rarg, quals }: JoinExpr, place: Place): Mention[] {
  const side = (syntax: unknown, paddedBy: JoinExpr['jointype']) => {
    const isPadded = jointype === paddedBy || jointype === 'JOIN_FULL';
    return mentionsIn(syntax, behind(isPadded ? 'an outer join' : undefined, place));
  };
  return [...side(larg, 'JOIN_RIGHT'), ...side(rarg, 'JOIN_LEFT'), ...mentionsIn(quals, place)];
}

function inWith({ ctes = [], recursive }: WithClause, body: Syntax, place: Place): Mention[] {
  const definitions = ctes.map((node) => unwrap(node, 'CommonTableExpr'));
  const names = definitions.map(({ ctename = '' }) => ctename);
  const seeing = (count: number) => ({
    ...place,
    shadowed: [...place.shadowed, ...names.slice(0, count)],
  });
  return [
    ...definitions.flatMap(({ ctequery }, index) =>
      mentionsIn(ctequery, seeing(recursive ? names.length : index)),
    ),
    ...mentionsIn({ ...body, withClause: undefined }, seeing(names.length)),
  ];
}
