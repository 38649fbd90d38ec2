import type { Expression } from '../../plan/expression.ts';
import type { LogicalPlan, LogicalQuery } from '../../plan/logical.ts';
import { splitDistinctAggregates } from './aggregates/distinct.ts';
import { groupByFinestSet } from './aggregates/finest-set.ts';
import { separateCopies } from './aggregates/separate-copies.ts';
import {
  mergeAggregateCalls,
  simplifyAggregateCalls,
  splitMeans,
  splitSpreads,
} from './aggregates/simplify.ts';
import type { RewriteContext } from './context.ts';
import { keepContenders } from './contenders.ts';
import { dropEmptyInputs } from './empty-inputs.ts';
import { pushNegations, simplifyBooleans } from './expressions/booleans.ts';
import { orientComparisons, unwrapCasts, unwrapRelabels } from './expressions/comparisons.ts';
import { bindParameters, foldConstants, foldStableFunctions } from './expressions/constants.ts';
import { factorDisjunctions, gatherInLists } from './expressions/lists.ts';
import { expandQuantifiers } from './expressions/quantifiers.ts';
import { simplifyConditions, simplifyExpressions } from './expressions/simplify.ts';
import { expandLateralFunctions } from './joins/lateral-functions.ts';
import { leftJoinsToAnti, relaxSingleJoins, simplifyOuterJoins } from './joins/outer.ts';
import {
  limitExistenceTests,
  pushSemiJoins,
  simplifyMarkJoins,
  splitMarkTests,
} from './joins/semi.ts';
import { isolateWaitingCalls } from './joins/waiting-calls.ts';
import { dropUselessSorts, pushLimits } from './order.ts';
import { carryAcrossEqualities } from './predicates/equalities.ts';
import { implyFilters } from './predicates/implied.ts';
import { foldNullTests } from './predicates/null-tests.ts';
import { pushPredicates } from './predicates/pushdown.ts';
import {
  mergeProjections,
  projectionsToValues,
  pullProjections,
  removeRenames,
} from './projections.ts';
import { pruneColumns } from './pruning.ts';
import { decorrelate } from './subqueries/decorrelate.ts';
import { subqueriesToJoins } from './subqueries/to-joins.ts';
import { bottomUp, mapPlans } from './traversal.ts';
import { windowsToJoins } from './windows.ts';

/** Gives back the very object that it was given when it has nothing to do. */
type Transform<Tree> = (tree: Tree, context: RewriteContext) => Tree;

export interface Rule<Tree> {
  readonly name: string;
  readonly apply: Transform<Tree>;
  /** Later stages rely on it, so it can't be switched off. */
  readonly required?: boolean;
}

/** The rules that tie a plan to one run of its statement. */
export const RULES_OF_ONE_RUN = {
  parameters: 'bind-parameters',
  stableFunctions: 'fold-stable-functions',
};

/** Tried in this order on each node of an expression, after the node's operands. */
export const EXPRESSION_RULES: readonly Rule<Expression>[] = [
  // A plan that is given its parameters' values is run with no others.
  { name: RULES_OF_ONE_RUN.parameters, apply: bindParameters },
  // An immutable function always gives the same answer.
  { name: 'fold-constants', apply: foldConstants },
  // A stable one does so within a statement.
  { name: RULES_OF_ONE_RUN.stableFunctions, apply: foldStableFunctions },
  // Every comparison has a mirror image, so the constant can always be on the right.
  { name: 'orient-comparisons', apply: orientComparisons },
  // De Morgan's laws hold in three-valued logic, and every type's order is total.
  { name: 'push-negations', apply: pushNegations },
  // True settles an OR and false an AND, even beside NULL; the other constant changes nothing.
  { name: 'simplify-booleans', apply: simplifyBooleans },
  // The cast changes neither the value nor the order in which it is compared.
  { name: 'unwrap-relabels', apply: unwrapRelabels },
  // A widening cast keeps order and distinctness, so the bound can move to the narrow type.
  { name: 'unwrap-casts', apply: unwrapCasts },
  // ANY is the OR of the operator over an array's elements, and ALL the AND.
  { name: 'expand-quantifiers', apply: expandQuantifiers },
  // IN is defined as the OR of its equalities.
  { name: 'gather-in-lists', apply: gatherInLists },
  // AND distributes over OR in three-valued logic.
  { name: 'factor-disjunctions', apply: factorDisjunctions },
];

function eachPlan(transform: Transform<LogicalPlan>): Transform<LogicalQuery> {
  return (query, context) => mapPlans(query, (plan) => transform(plan, context));
}

/** For a rule that looks at one operator, whose inputs it has been through already. */
function eachOperator(transform: Transform<LogicalPlan>): Transform<LogicalQuery> {
  return eachPlan((plan, context) => bottomUp(plan, (operator) => transform(operator, context)));
}

// A column's identity is its definition, so a second identity for the same values adds nothing.
const REMOVE_RENAMES = { name: 'remove-renames', apply: removeRenames };
// A filter commutes with an operator that neither makes, pads nor counts the rows that it tests.
const PUSH_PREDICATES = { name: 'push-predicates', apply: eachPlan(pushPredicates) };
// The groups of each copy are its own, or else have only NULLs that no call above looks at.
const SEPARATE_COPIES = { name: 'separate-copies', apply: eachOperator(separateCopies) };

/** Each runs once over the whole query, in this order. */
export const QUERY_RULES: readonly Rule<LogicalQuery>[] = [
  // Applies the rules above to every expression.
  { name: 'simplify-expressions', apply: eachPlan(simplifyExpressions) },
  // A dependent join is the definition of a subquery: its plan runs for each outer row.
  { name: 'subqueries-to-joins', apply: subqueriesToJoins, required: true },
  // A filter or a join keeps only what is true, so there NULL may as well be false.
  { name: 'simplify-conditions', apply: eachOperator(simplifyConditions) },
  REMOVE_RENAMES,
  // Running a function for each left row, and giving its rows beside that row, is an expansion.
  { name: 'expand-lateral-functions', apply: eachOperator(expandLateralFunctions) },
  // Once no outer reference is left in the right input, one run of it serves all left rows.
  { name: 'decorrelate', apply: eachOperator(decorrelate) },
  // No second match can occur when the condition fixes a key of the right input.
  { name: 'relax-single-joins', apply: eachOperator(relaxSingleJoins) },
  // Rows padded with NULLs needn't be made when a predicate above drops them all.
  { name: 'simplify-outer-joins', apply: eachPlan(simplifyOuterJoins) },
  // A column that is declared or filtered to be present can't be NULL until a join pads it.
  { name: 'fold-null-tests', apply: eachOperator(foldNullTests) },
  PUSH_PREDICATES,
  // A mark is true when a row passes the test, and false when none does and none gives NULL.
  { name: 'simplify-mark-joins', apply: eachOperator(simplifyMarkJoins) },
  // A row for which a term of the test is false adds nothing to the mark, just as if it didn't match.
  { name: 'split-mark-tests', apply: eachOperator(splitMarkTests) },
  // A right column that no match leaves NULL is NULL exactly in the rows without a match.
  { name: 'left-joins-to-anti', apply: eachOperator(leftJoinsToAnti) },
  // A join reads only its condition, and an expression that isn't volatile may be computed later.
  { name: 'pull-projections', apply: eachOperator(pullProjections) },
  // Whichever arm of an OR is true, its terms on one table are true.
  { name: 'imply-filters', apply: eachOperator(implyFilters) },
  PUSH_PREDICATES,
  // Equal values compare alike with any constant.
  { name: 'carry-across-equalities', apply: eachPlan((plan) => carryAcrossEqualities(plan)) },
  PUSH_PREDICATES,
  // Without input rows, or with a condition that is never true, an operator's result is known.
  { name: 'drop-empty-inputs', apply: eachOperator(dropEmptyInputs) },
  // A semi or an anti join is a filter on its left input, and moves as one.
  { name: 'push-semi-joins', apply: eachOperator(pushSemiJoins) },
  // One row proves that there is a row.
  { name: 'limit-existence-tests', apply: eachOperator(limitExistenceTests) },
  // Every row of a partition gets the result of the group with the same keys.
  { name: 'windows-to-joins', apply: eachOperator(windowsToJoins) },
  // The function declares that it is the quotient, and the sum of no rows is NULL.
  { name: 'split-means', apply: eachOperator(splitMeans) },
  // The function declares how it follows from the sums.
  { name: 'split-spreads', apply: eachOperator(splitSpreads) },
  // Repeats don't move an extreme, and a count skips only NULLs.
  { name: 'simplify-aggregate-calls', apply: eachOperator(simplifyAggregateCalls) },
  // Equal calls on the same rows give equal results, unless their input is volatile.
  { name: 'merge-aggregate-calls', apply: eachOperator(mergeAggregateCalls) },
  // Each group of a coarser set is a union of groups of the finest one.
  { name: 'group-by-finest-set', apply: eachOperator(groupByFinestSet) },
  SEPARATE_COPIES,
  // Grouping and DISTINCT use the same equality.
  { name: 'split-distinct-aggregates', apply: eachOperator(splitDistinctAggregates) },
  SEPARATE_COPIES,
  // Joins, sorts and most aggregates give the same result for any order of their input.
  { name: 'drop-useless-sorts', apply: eachPlan((plan) => dropUselessSorts(plan)) },
  // A projection keeps the number and the order of rows.
  { name: 'push-limits', apply: eachOperator(pushLimits) },
  REMOVE_RENAMES,
  // A column may be replaced by its definition, unless that is volatile.
  { name: 'merge-projections', apply: eachOperator(mergeProjections) },
  // A projection of the one empty row is that row of expressions.
  { name: 'projections-to-values', apply: eachOperator(projectionsToValues) },
  // A join's condition may as well be computed from its inputs, or filter the right one for each left row.
  { name: 'isolate-waiting-calls', apply: eachOperator(isolateWaitingCalls), required: true },
  // What nothing reads can't change the result, nor can a join that only adds such columns.
  { name: 'prune-columns', apply: pruneColumns },
  // A row's rank depends only on the rows before it, and those of a row that passes all pass.
  { name: 'keep-contenders', apply: eachOperator(keepContenders) },
];
