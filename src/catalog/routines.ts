/** Users' functions, procedures and aggregates. */
import type { Volatility } from '../functions/declaration.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { Catalog, StoredSql } from './catalog.ts';

/** A column of RETURNS TABLE is a parameter too. */
export type ParameterMode = 'in' | 'out' | 'inout' | 'variadic' | 'table';

export interface RoutineParameter {
  readonly name?: string;
  readonly mode: ParameterMode;
  readonly type: SqlType;
  readonly default?: StoredSql;
}

/** The names in a `text` are looked up when it runs. Those in `statements` are frozen. */
export type RoutineBody =
  | { readonly language: 'sql' | 'plpgsql'; readonly text: string }
  | {
      readonly language: 'sql';
      /** What the routine was called at the time, which may qualify its parameters. */
      readonly name: string;
      readonly statements: readonly StoredSql[];
    };

export type ParallelSafety = 'safe' | 'restricted' | 'unsafe';

interface RoutineIdentity {
  readonly oid: number;
  /** The schema's name. */
  readonly schema: string;
  readonly name: string;
  /** It lies in a session's temporary schema. */
  readonly temporary?: boolean;
  readonly comment?: string;
  readonly parameters: readonly RoutineParameter[];
  /** `record` when there are several output parameters, and for a procedure that has any. */
  readonly result: SqlType;
  readonly parallel: ParallelSafety;
}

export interface CallableRoutine extends RoutineIdentity {
  readonly kind: 'function' | 'procedure';
  readonly body: RoutineBody;
  readonly returnsSet: boolean;
  readonly volatility: Volatility;
  readonly strict: boolean;
  readonly securityDefiner: boolean;
  readonly leakproof: boolean;
  readonly cost: number;
  readonly rows: number;
  /** Names and values that hold while it runs. */
  readonly settings: readonly (readonly [string, string])[];
}

export const USUAL_ATTRIBUTES = {
  volatility: 'volatile',
  strict: false,
  securityDefiner: false,
  leakproof: false,
  parallel: 'unsafe',
  cost: 100,
  rows: 1000,
  settings: [],
} as const;

/** A user's function by its OID, or a built-in one by its name. */
export type SupportFunction = number | string;

export interface AggregateSteps {
  readonly state: SqlType;
  /** In its text form, since the state's type may be polymorphic. */
  readonly initial?: string;
  readonly transition: SupportFunction;
  readonly final?: SupportFunction;
  /** The final function also takes a NULL for each argument, which settles polymorphic types. */
  readonly finalTakesArguments: boolean;
}

export interface UserAggregate extends RoutineIdentity, AggregateSteps {
  readonly kind: 'aggregate';
  readonly combine?: SupportFunction;
  /** The declared way to move a window's frame. It must give what the plain steps give. */
  readonly moving?: AggregateSteps & { readonly inverse: SupportFunction };
}

export type Routine = CallableRoutine | UserAggregate;

export function isInput({ mode }: RoutineParameter): boolean {
  return mode !== 'out' && mode !== 'table';
}

export function isOutput({ mode }: RoutineParameter): boolean {
  return mode !== 'in' && mode !== 'variadic';
}

/** What a call gives values for. CALL also names a procedure's OUT parameters. */
export function argumentsOf({ kind, parameters }: Routine): readonly RoutineParameter[] {
  return kind === 'procedure' ? parameters : parameters.filter(isInput);
}

export function supportFunctionsOf(aggregate: UserAggregate): SupportFunction[] {
  const { transition, final, combine, moving } = aggregate;
  const all = [transition, final, combine, moving?.transition, moving?.inverse, moving?.final];
  return all.filter((support) => support !== undefined);
}

const indexes = new WeakMap<Catalog['routines'], Map<string, Routine[]>>();

/** Of all schemas. */
export function routinesNamed({ routines }: Catalog, name: string): readonly Routine[] {
  if (routines.size === 0) return [];
  let index = indexes.get(routines);
  if (!index) {
    indexes.set(routines, (index = new Map<string, Routine[]>()));
    for (const routine of routines.values()) {
      index.set(routine.name, [...(index.get(routine.name) ?? []), routine]);
    }
  }
  return index.get(name) ?? [];
}

/** Adds a routine, or replaces the one with its OID. */
export function withRoutine(catalog: Catalog, routine: Routine): Catalog {
  const routines = new Map(catalog.routines).set(routine.oid, routine);
  return { ...catalog, version: catalog.version + 1, routines };
}

export function withoutRoutines(catalog: Catalog, oids: readonly number[]): Catalog {
  if (oids.length === 0) return catalog;
  const routines = new Map([...catalog.routines].filter(([oid]) => !oids.includes(oid)));
  return { ...catalog, version: catalog.version + 1, routines };
}
