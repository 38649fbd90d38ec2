import type { TaskSlice } from '../plan/profile.ts';

export type Field = string | number | boolean | readonly string[];

/** Fields that are undefined or empty lists are left out. */
export type Fields = Readonly<Record<string, Field | undefined>>;

/** What an operator is called and does. Fields have the names of PostgreSQL's JSON format. */
export interface Description {
  /** The first words of its line in the text format. */
  readonly title: string;
  /** What the title says, starting with `Node Type`. */
  readonly identity: Fields;
  /** One line each in the text format. */
  readonly details: Fields;
}

/** Rows and times are averages over the shares or loops, as PostgreSQL's are. */
export interface Figures {
  readonly startupCost: number;
  readonly totalCost: number;
  readonly rows: number;
  readonly width: number;
  /** The estimate for all the shares together, and their number. */
  readonly totalRows: number;
  readonly shares: number;
  /** Absent unless the plan was run. */
  readonly actual?: ActualFigures;
}

export interface ActualFigures {
  readonly startupMilliseconds: number;
  readonly totalMilliseconds: number;
  readonly rows: number;
  readonly loops: number;
}

export interface BlockFigures {
  readonly dop: number;
  /** The workers that ran it, and when they or the main thread did. */
  readonly launched: number;
  readonly slices: readonly TaskSlice[];
}

/** A node of the tree that all formats show. One of a logical plan has no figures. */
export interface OutlineNode extends Description {
  readonly figures?: Figures;
  readonly children: readonly OutlineNode[];
  /** The kind of river that it reads. */
  readonly river?: string;
  /** Present on the top node of a block. */
  readonly block?: BlockFigures;
  readonly relationship?: 'Outer' | 'Inner' | 'Member' | 'InitPlan';
  readonly subplanName?: string;
}

export interface PlanNode extends OutlineNode {
  readonly figures: Figures;
  readonly children: readonly PlanNode[];
}

export interface ExplainOptions {
  readonly format: 'text' | 'json' | 'html';
  readonly verbose: boolean;
  readonly costs: boolean;
  readonly timing: boolean;
  readonly summary: boolean;
}

export function fieldText(value: Field): string {
  return typeof value === 'object' ? value.join(', ') : String(value);
}

export function presentFields(fields: Fields): [string, Field][] {
  return Object.entries(fields).flatMap<[string, Field]>(([name, value]) =>
    value === undefined || (typeof value === 'object' && value.length === 0) ? [] : [[name, value]],
  );
}
