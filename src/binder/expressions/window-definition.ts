/** What OVER and the WINDOW clause say. Their keys are expressions, never names of result columns. */
import type { Node, WindowDef } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import { expressionKey } from '../../plan/expression-analysis.ts';
import type { SortKey } from '../../plan/expression.ts';
import type { Frame } from '../../plan/window.ts';
import { directionOf } from '../queries/ordering.ts';
import { groupable, sortable } from '../resolution/orderable.ts';
import type { Operand, Scope } from '../scope.ts';
import { bindOperand, bindOperands } from './expression.ts';
import { bindFrame, hasFrameClause } from './window-frame.ts';

export type WindowSortKey = Operand & Omit<SortKey, 'column'>;

export interface BoundWindow {
  readonly partition: readonly Operand[];
  readonly order: readonly WindowSortKey[];
  readonly frame: Frame;
}

/** An entry of the WINDOW clause. It is bound when it is first used. */
export interface NamedWindow {
  readonly syntax: WindowDef;
  bound?: BoundWindow;
}

export function declareWindows(nodes: readonly Node[], { level }: Scope): void {
  for (const node of nodes) {
    const syntax = unwrap(node, 'WindowDef');
    if (level.windows.some((other) => other.syntax.name === syntax.name)) {
      throw windowError(`window "${syntax.name}" is already defined`, syntax);
    }
    level.windows.push({ syntax });
  }
}

/** Also those that no call uses, which may be wrong all the same. */
export function bindNamedWindows(scope: Scope): BoundWindow[] {
  return scope.level.windows.map((window) => bindNamed(window, scope));
}

export function bindWindow(over: WindowDef, scope: Scope): BoundWindow {
  const { windows } = scope.level;
  if (over.name === undefined) return bindDefinition(over, windows, scope);
  return bindNamed(findWindow(over.name, windows, over), scope);
}

export function sortKeyText({ expression, descending, nullsFirst }: WindowSortKey): string {
  return `${expressionKey(expression)} ${descending} ${nullsFirst}`;
}

function bindNamed(window: NamedWindow, scope: Scope): BoundWindow {
  const { windows } = scope.level;
  const earlier = windows.slice(0, windows.indexOf(window));
  return (window.bound ??= bindDefinition(window.syntax, earlier, scope));
}

function findWindow(name: string, windows: readonly NamedWindow[], { location }: WindowDef) {
  const found = windows.find(({ syntax }) => syntax.name === name);
  if (found) return found;
  throw new SqlError('undefinedObject', `window "${name}" does not exist`, { location });
}

function bindDefinition(
  syntax: WindowDef,
  known: readonly NamedWindow[],
  outer: Scope,
): BoundWindow {
  const scope: Scope = { ...outer, clause: 'window definitions' };
  const model =
    syntax.refname === undefined ? undefined : findWindow(syntax.refname, known, syntax);
  const inherited = model && bindNamed(model, scope);
  const ownOrder = (syntax.orderClause ?? []).map((node): WindowSortKey => {
    const item = unwrap(node, 'SortBy');
    const expression = sortable(bindOperand(item.node, scope), scope);
    return { expression, node: item.node, ...directionOf(item) };
  });
  const ownPartition = bindOperands(syntax.partitionClause, scope).map((operand) => ({
    ...operand,
    expression: groupable(operand, scope),
  }));
  if (model && inherited) checkCopy(syntax, model.syntax, inherited);
  const order = withoutRepeats(inherited?.order.length ? inherited.order : ownOrder);
  const partition = withoutRepeats(inherited?.partition ?? ownPartition);
  return { partition, order, frame: bindFrame(syntax, order, scope) };
}

function withoutRepeats<Key extends Operand>(keys: readonly Key[]): Key[] {
  const texts = keys.map(({ expression }) => expressionKey(expression));
  return keys.filter((_, at) => texts.indexOf(texts[at]) === at);
}

/** A window that starts from another may only add to it. */
function checkCopy(syntax: WindowDef, model: WindowDef, { order }: BoundWindow): void {
  const name = `window "${model.name}"`;
  if (syntax.partitionClause) {
    throw windowError(`cannot override PARTITION BY clause of ${name}`, syntax);
  }
  if (syntax.orderClause && order.length > 0) {
    throw windowError(`cannot override ORDER BY clause of ${name}`, syntax);
  }
  if (!hasFrameClause(model)) return;
  const addsNothing = syntax.name === undefined && !syntax.orderClause && !hasFrameClause(syntax);
  const hint = addsNothing ? 'Omit the parentheses in this OVER clause.' : undefined;
  throw windowError(`cannot copy ${name} because it has a frame clause`, syntax, hint);
}

function windowError(message: string, { location }: WindowDef, hint?: string): SqlError {
  return new SqlError('windowingError', message, { location, hint });
}
