import type { Node, SelectStmt } from 'libpg-query';
import type {
  CompositeBinding,
  LiteralBinding,
  NameBinding,
  RelationBinding,
  StoredSql,
} from '../catalog/catalog.ts';
import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import { unwrap } from '../parser/nodes.ts';
import { type ParsedStatement, parseStatements } from '../parser/parse.ts';
import { type Origin, rootScope, type Scope } from './scope.ts';

/** A part of a statement's own text, in bytes. */
export interface Span {
  readonly start: number;
  readonly end?: number;
}

/** Notes what the names and literals of SQL mean as it is bound, so that it can be stored. */
export class Recording {
  readonly literals = new Map<string, LiteralBinding>();
  readonly groupingKeys = new Set<number>();
  private readonly relations = new Map<number, Omit<RelationBinding, 'usedColumns'>>();
  private readonly quotedNames = new Map<number, NameBinding>();
  private readonly routines = new Map<number, NameBinding>();
  private readonly types = new Map<number, NameBinding>();
  private readonly composites = new Map<number, CompositeBinding['fields']>();
  private readonly origins: Origin[] = [];

  noteRelation(binding: Omit<RelationBinding, 'usedColumns'>): void {
    this.relations.set(binding.location, binding);
  }

  noteColumn(origin: Origin | undefined): void {
    if (origin) this.origins.push(origin);
  }

  noteQuotedName(binding: NameBinding): void {
    this.quotedNames.set(binding.location, binding);
  }

  noteRoutine(binding: NameBinding): void {
    this.routines.set(binding.location, binding);
  }

  noteType(binding: NameBinding): void {
    this.types.set(binding.location, binding);
  }

  /** A field that is used counts as a column. */
  noteComposite(oid: number, fields: CompositeBinding['fields']): void {
    this.composites.set(oid, fields);
  }

  usedColumns(oid: number): number[] {
    const own = this.origins.filter(({ tableOid }) => tableOid === oid);
    return [...new Set(own.map(({ columnNumber }) => columnNumber))];
  }

  noteLiteral(binding: LiteralBinding): void {
    this.literals.set(`${binding.location} ${binding.typeOid}`, binding);
  }

  /** `prefix` and `suffix` make the span a whole statement. */
  store(source: ParsedStatement, { start, end }: Span, prefix = '', suffix = ''): StoredSql {
    const shift = Buffer.byteLength(prefix) - source.location - start;
    const moved = <T extends { location: number }>(bindings: Map<unknown, T>): T[] =>
      [...bindings.values()].map((binding) => ({ ...binding, location: binding.location + shift }));
    return {
      text: prefix + Buffer.from(source.text).toString('utf8', start, end) + suffix,
      relations: moved(this.relations).map((binding) => ({
        ...binding,
        usedColumns: this.usedColumns(binding.oid),
      })),
      literals: moved(this.literals),
      quotedNames: moved(this.quotedNames),
      routines: moved(this.routines),
      types: moved(this.types),
      composites: [...this.composites].map(([oid, fields]) => ({
        oid,
        fields,
        usedFields: this.usedColumns(oid),
      })),
      groupingKeys: [...this.groupingKeys],
    };
  }
}

export interface Replay {
  readonly stored: StoredSql;
  /** The stored SQL that led here, as when a view reads a view. */
  readonly outer: Replay | undefined;
}

const trees = new WeakMap<StoredSql, SelectStmt>();

export function treeOf(stored: StoredSql): SelectStmt {
  const tree = trees.get(stored) ?? unwrap(parseStatements(stored.text)[0].node, 'SelectStmt');
  trees.set(stored, tree);
  return tree;
}

export function expressionOf(stored: StoredSql): Node {
  return required(unwrap(treeOf(stored).targetList?.[0], 'ResTarget').val, 'expression');
}

export function isReplaying(stored: StoredSql, { replay }: Scope): boolean {
  for (let next = replay; next; next = next.outer) if (next.stored === stored) return true;
  return false;
}

/** Binds stored SQL, which sees nothing of the statement that uses it. */
export function replayStored<T>(
  stored: StoredSql,
  user: Scope,
  bind: (select: SelectStmt, scope: Scope) => T,
): T {
  const scope = {
    ...rootScope(user.statement),
    tree: treeOf(stored),
    replay: { stored, outer: user.replay },
  };
  try {
    return bind(treeOf(stored), scope);
  } catch (error) {
    // A position in the stored text would point at the wrong place in the client's.
    if (error instanceof SqlError) error.fields.location = undefined;
    throw error;
  }
}
