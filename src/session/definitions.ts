import { missingColumn } from '../binder/definitions/targets.ts';
import { relationInText } from '../binder/names.ts';
import { columnBindings } from '../binder/queries/relations.ts';
import { StatementState } from '../binder/scope.ts';
import {
  type Catalog,
  positionOf,
  type Relation,
  sequencesOwnedBy,
  SYSTEM_SCHEMA,
  TEMPORARY_SCHEMA,
  temporarySchemaOf,
} from '../catalog/catalog.ts';
import type { DefinitionAccess } from '../functions/declaration.ts';
import { quoteIdentifier } from '../parser/tokens.ts';
import type { Session } from './session.ts';

/** Answers functions' questions about the catalog that the session sees. */
export class SessionDefinitions implements DefinitionAccess {
  constructor(private readonly session: Session) {}

  serialSequence(tableName: string, columnName: string): string | null {
    const table = this.relationNamed(tableName);
    const column = columnBindings(table).find(({ name }) => name === columnName);
    if (!column) throw missingColumn(table, columnName);
    const owned = sequencesOwnedBy(this.catalog, table.oid);
    const sequence = owned.find(({ ownedBy }) => ownedBy?.column === column.number);
    if (!sequence) return null;
    return [sequence.schema, sequence.name].map(quoteIdentifier).join('.');
  }

  comment(oid: number, systemTable?: string): string | null {
    const { relations, routines, schemas, types } = this.catalog;
    const finders: Record<string, () => { comment?: string } | undefined> = {
      pg_class: () => relations.get(oid),
      pg_type: () => types.get(oid),
      pg_proc: () => routines.get(oid),
      pg_namespace: () => [...schemas.values()].find((schema) => schema.oid === oid),
      pg_constraint: () =>
        [...relations.values()]
          .flatMap((relation) => (relation.kind === 'table' ? relation.constraints : []))
          .find((constraint) => constraint.oid === oid),
    };
    for (const [name, find] of Object.entries(finders)) {
      const found = name === (systemTable ?? name) ? find() : undefined;
      if (found) return found.comment ?? null;
    }
    return null;
  }

  columnComment(oid: number, number: number): string | null {
    const type = this.catalog.types.get(oid);
    if (type?.kind === 'composite')
      return type.fields.find((it) => it.number === number)?.comment ?? null;
    const relation = this.catalog.relations.get(oid);
    if (number === 0) return relation?.comment ?? null;
    if (relation?.kind !== 'table' && relation?.kind !== 'view') return null;
    const position = relation.kind === 'table' ? positionOf(relation, number) : number - 1;
    return position < 0 ? null : (relation.columns.at(position)?.comment ?? null);
  }

  searchedSchemas(withImplicit: boolean): string[] {
    const temporary = temporarySchemaOf(this.session.processId);
    const { searchPath } = this.session.bindingEnvironment();
    const written = searchPath.map((name) => (name === TEMPORARY_SCHEMA ? temporary : name));
    const implicit = [temporary, SYSTEM_SCHEMA].filter((name) => !written.includes(name));
    const exists = (name: string) => name === SYSTEM_SCHEMA || this.catalog.schemas.has(name);
    return [...new Set(withImplicit ? [...implicit, ...written] : written)].filter(exists);
  }

  private get catalog(): Catalog {
    return this.session.transaction.storage.catalog;
  }

  private relationNamed(name: string): Relation {
    return relationInText(name, new StatementState(this.session.bindingEnvironment()));
  }
}
