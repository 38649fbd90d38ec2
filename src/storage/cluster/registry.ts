/** The list of a server's databases. It is stored as it is, so later fields must be optional. */
import { FIRST_USER_OID } from '../../catalog/catalog.ts';

export const FIRST_DATABASE = 'postgres';
export const NO_CONNECTION_LIMIT = -1;

export interface DatabaseProperties {
  readonly name: string;
  readonly allowsConnections: boolean;
  /** It doesn't bind a superuser. */
  readonly connectionLimit: number;
  /** What its sessions start with, by the setting's name. */
  readonly settings: ReadonlyMap<string, string>;
  readonly comment?: string;
}

export interface DatabaseDefinition extends DatabaseProperties {
  readonly oid: number;
}

export interface Registry {
  readonly nextOid: number;
  readonly databases: readonly DatabaseDefinition[];
}

export function defaultProperties(name: string): DatabaseProperties {
  return {
    name,
    allowsConnections: true,
    connectionLimit: NO_CONNECTION_LIMIT,
    settings: new Map(),
  };
}

/** The first database has the OID that it has in PostgreSQL. */
export const FIRST_REGISTRY: Registry = {
  nextOid: FIRST_USER_OID,
  databases: [{ oid: 5, ...defaultProperties(FIRST_DATABASE) }],
};
