import { MODEL_M_RULES } from './model-m/rules.ts';
import { EXPRESSION_RULES, QUERY_RULES } from './rewrite/rules.ts';
import { INTRA_OPERATOR_RULES } from './topaz/topaz.ts';

/** The names of the rules that every query can do without. */
export function optionalRules(): Set<string> {
  const rewrites = [...EXPRESSION_RULES, ...QUERY_RULES].filter(({ required }) => !required);
  const searches = [...MODEL_M_RULES, ...INTRA_OPERATOR_RULES].filter(({ optional }) => optional);
  return new Set([...rewrites, ...searches].map(({ name }) => name)).add('join-filters');
}
