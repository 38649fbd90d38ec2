import { bindStatement } from '../../../../src/binder/bind.ts';
import { initialCatalog } from '../../../../src/catalog/catalog.ts';
import { rewriteQuery } from '../../../../src/optimizer/rewrite/rewrite.ts';
import { loadParser, parseStatements } from '../../../../src/parser/parse.ts';
import { DEFAULT_FORMAT } from '../../../../src/types/definition.ts';
import { interpret } from './interpreter.ts';

await loadParser();

const context = {
  ...DEFAULT_FORMAT,
  statementStart: 0n,
  user: 'postgres',
  database: 'postgres',
  currentSchema: 'public',
  processId: 1,
};

/** A catalog and its rows, with no engine behind them. */
export class ModelDatabase {
  private catalog = initialCatalog();
  private readonly tables = new Map();

  /** `schema` is statements that define and fill tables. */
  constructor(schema: string) {
    for (const statement of parseStatements(schema)) {
      const bound = this.bindParsed(statement);
      if (bound.kind === 'write')
        this.tables.set(bound.main.target.table.oid, this.run(this.rewrite(bound.main.query)));
      else this.catalog = bound.catalog;
    }
  }

  bind(sql: string) {
    return this.bindParsed(parseStatements(sql)[0]).query;
  }

  rewrite(query, options = {}) {
    return rewriteQuery(query, { context, ...options });
  }

  run(rewritten) {
    return interpret(rewritten, this.tables, context);
  }

  private bindParsed(statement) {
    const { catalog } = this;
    return bindStatement(statement, {
      catalog,
      searchPath: ['public'],
      context,
      parameterTypes: [],
    });
  }
}
