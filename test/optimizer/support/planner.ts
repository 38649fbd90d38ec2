import { bindStatement } from '../../../src/binder/bind.ts';
import { allTables, initialCatalog } from '../../../src/catalog/catalog.ts';
import { explain } from '../../../src/explain/explain.ts';
import { optimize } from '../../../src/optimizer/optimize.ts';
import { loadParser, parseStatements } from '../../../src/parser/parse.ts';
import { indexDefinitions } from '../../../src/session/index-definitions.ts';
import { DEFAULT_FORMAT } from '../../../src/types/definition.ts';
import { definitionOf } from '../../../src/types/registry.ts';
import { valueKey } from '../../../src/plan/expression-analysis.ts';
import { checkPlan } from './plan-contract.ts';

await loadParser();

export const CONTEXT = {
  ...DEFAULT_FORMAT,
  statementStart: 0n,
  user: 'postgres',
  database: 'postgres',
  currentSchema: 'public',
  processId: 1,
};

export const OPTIONS = {
  workers: 4,
  maxDop: 4,
  forceParallel: false,
  costModel: 'quasi_parallel',
  topazPhases: 4,
  parprune: true,
};

export const BARE_TEXT = {
  format: 'text',
  verbose: false,
  costs: false,
  timing: true,
  summary: false,
};

/** Plans queries on tables that exist only as statistics. */
export class Planner {
  catalog = initialCatalog();
  statistics = new Map();

  /** `describe` gives a column's `sample` and `distinctCount`. */
  addTable(definition, rowCount, describe) {
    this.catalog = this.bind(definition).catalog;
    const table = allTables(this.catalog).find(({ oid }) => !this.statistics.has(oid));
    const columns = table.columns.map((column, position) =>
      columnStatistics(column.type, describe(column, position)),
    );
    this.statistics.set(table.oid, { rowCount, column: (position) => columns[position] });
    return this;
  }

  /** Only plans with the option `withIndexes` can use it. */
  addIndex(definition) {
    this.catalog = this.bind(definition).catalog;
    return this;
  }

  /** A table of integer columns, each spread evenly over so many values from 0 up. */
  addIntegers(name, rowCount, distinctCounts) {
    const columns = Object.keys(distinctCounts).map((column) => `${column} integer`);
    const size = Math.min(rowCount, 1000);
    return this.addTable(`CREATE TABLE ${name} (${columns})`, rowCount, (column) => {
      const distinctCount = distinctCounts[column.name];
      const valueAt = (_, row) => Math.floor((row * distinctCount) / size);
      return { distinctCount, sample: Array.from({ length: size }, valueAt) };
    });
  }

  bind(sql) {
    const environment = { catalog: this.catalog, searchPath: ['public'], context: CONTEXT };
    return bindStatement(parseStatements(sql)[0], { ...environment, parameterTypes: [] });
  }

  environment(options = {}, ruleApplications = undefined) {
    const statistics = (oid) => this.statistics.get(oid);
    const indexes = (oid) => (options.withIndexes ? indexDefinitions(this.catalog, oid) : []);
    const all = { ...OPTIONS, ...options };
    return { context: CONTEXT, statistics, indexes, options: all, ruleApplications };
  }

  /** Every plan is held to the engine's contract. */
  plan(sql, options = {}, ruleApplications = undefined) {
    const environment = this.environment(options, ruleApplications);
    const query = optimize(this.bind(sql).query, environment);
    checkPlan(query, environment.options);
    return query;
  }

  explain(sql, options = {}, explainOptions = {}) {
    const measured = { context: CONTEXT, planningMilliseconds: 0 };
    return explain(this.plan(sql, options), { ...BARE_TEXT, ...explainOptions }, measured).join(
      '\n',
    );
  }
}

function columnStatistics(type, { sample, distinctCount }) {
  const { compare } = definitionOf(type);
  const present = sample.filter((value) => value !== null).sort(compare);
  const bytes = present.reduce((sum, value) => sum + (value.length ?? 8), 0);
  return {
    nullFraction: 1 - present.length / Math.max(1, sample.length),
    distinctCount: distinctCount ?? new Set(present.map(valueKey)).size,
    averageWidth: bytes / Math.max(1, present.length),
    minimum: present.at(0) ?? null,
    maximum: present.at(-1) ?? null,
    sample,
  };
}
