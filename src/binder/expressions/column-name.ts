import type { Node, SubLink } from 'libpg-query';
import { namesOf } from '../../parser/nodes.ts';
import type { QueryLevel } from '../scope.ts';
import { keywordOf } from './value-functions.ts';

/** The name that PostgreSQL gives to a bound result column that has no alias. */
export function columnNameOf(node: Node, level: QueryLevel): string {
  return ownName(node, level) ?? fallbackName(node) ?? '?column?';
}

/** A name that shows through casts and through a CASE's ELSE. */
function ownName(node: Node | undefined, level: QueryLevel): string | undefined {
  if (!node) return undefined;
  if ('ColumnRef' in node) return namesOf(node.ColumnRef.fields).at(-1);
  if ('FuncCall' in node) return namesOf(node.FuncCall.funcname).at(-1);
  if ('A_Expr' in node) return node.A_Expr.kind === 'AEXPR_NULLIF' ? 'nullif' : undefined;
  if ('TypeCast' in node) return ownName(node.TypeCast.arg, level);
  if ('CollateClause' in node) return ownName(node.CollateClause.arg, level);
  if ('CaseExpr' in node) return ownName(node.CaseExpr.defresult, level);
  if ('GroupingFunc' in node) return 'grouping';
  if ('RowExpr' in node) return 'row';
  if ('A_ArrayExpr' in node) return 'array';
  if ('A_Indirection' in node) {
    const { arg, indirection = [] } = node.A_Indirection;
    return namesOf(indirection.filter((step) => 'String' in step)).at(-1) ?? ownName(arg, level);
  }
  if ('CoalesceExpr' in node) return 'coalesce';
  if ('MinMaxExpr' in node) return node.MinMaxExpr.op === 'IS_LEAST' ? 'least' : 'greatest';
  if ('SQLValueFunction' in node) return keywordOf(node.SQLValueFunction);
  return 'SubLink' in node ? subLinkName(node.SubLink, level) : undefined;
}

function subLinkName(link: SubLink, { subLinks }: QueryLevel): string | undefined {
  if (link.subLinkType === 'EXISTS_SUBLINK') return 'exists';
  if (link.subLinkType === 'ARRAY_SUBLINK') return 'array';
  if (link.subLinkType !== 'EXPR_SUBLINK') return undefined;
  return subLinks.findLast((bound) => bound.link === link)?.firstColumnName;
}

function fallbackName(node: Node | undefined): string | undefined {
  if (!node) return undefined;
  if ('TypeCast' in node) return namesOf(node.TypeCast.typeName?.names).at(-1);
  if ('A_Indirection' in node) return fallbackName(node.A_Indirection.arg);
  if ('CollateClause' in node) return fallbackName(node.CollateClause.arg);
  return 'CaseExpr' in node ? 'case' : undefined;
}
