import type { Node, SelectStmt } from 'libpg-query';
import { required } from '../errors/invariant.ts';

type KindOf<Wrapper> = Wrapper extends unknown ? keyof Wrapper : never;

/** A node is an object with one key, which names its kind. */
export type NodeKind = KindOf<Node>;

export function kindOf(node: Node): string {
  return Object.keys(node)[0];
}

/** The strings of a list, such as the parts of a qualified name. */
export function namesOf(nodes: readonly Node[] | undefined): string[] {
  return (nodes ?? []).flatMap((node) => ('String' in node ? [node.String.sval ?? ''] : []));
}

export function itemsOf(node: Node | undefined): Node[] {
  return node && 'List' in node ? (node.List.items ?? []) : [];
}

/** Unwraps a node whose kind the grammar fixes. */
export function unwrap<Kind extends NodeKind>(
  node: Node | undefined,
  kind: Kind,
): Extract<Node, Record<Kind, unknown>>[Kind];
export function unwrap(node: Partial<Record<NodeKind, unknown>> | undefined, kind: NodeKind) {
  return required(node?.[kind], kind);
}

export function isSetOperation(select: SelectStmt): boolean {
  return select.op !== undefined && select.op !== 'SETOP_NONE';
}

/** Calls `visit` with every field of every object under `tree`. */
export function forEachField(tree: unknown, visit: (name: string, value: unknown) => void): void {
  if (typeof tree !== 'object' || tree === null) return;
  for (const [name, value] of Object.entries(tree)) {
    visit(name, value);
    forEachField(value, visit);
  }
}

/** Where an expression starts, which is where errors about it as a whole point. */
export function locationOf(node: Node | undefined): number | undefined {
  if (node && 'A_Const' in node) return knownLocation(node.A_Const.location);
  let first: number | undefined;
  forEachField(node, (name, value) => {
    if (name !== 'location' || typeof value !== 'number' || value < 0) return;
    first = Math.min(first ?? value, value);
  });
  return first;
}

/** The grammar gives -1 to what it makes up itself. */
export function knownLocation(location: number | undefined): number | undefined {
  return location === -1 ? undefined : location;
}

const POSITION_FIELD = /location$|list_(start|end)$/;

/** Whether two trees differ in nothing but where they stand. */
export function sameSyntax(left: Node | undefined, right: Node | undefined): boolean {
  const print = (node: Node | undefined): string =>
    JSON.stringify(node, (name, value: unknown) => (POSITION_FIELD.test(name) ? undefined : value));
  return print(left) === print(right);
}
