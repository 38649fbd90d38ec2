import { bindStatement } from '../../src/binder/bind.ts';
import { initialCatalog } from '../../src/catalog/catalog.ts';
import { loadParser, parseStatements } from '../../src/parser/parse.ts';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';

await loadParser();

export const context = {
  ...DEFAULT_FORMAT,
  statementStart: 0n,
  user: 'postgres',
  database: 'postgres',
  currentSchema: 'public',
  processId: 1,
};

export function bindIn(catalog, sql: string) {
  return bindStatement(parseStatements(sql)[0], { catalog, searchPath: ['public'], context });
}

/** Binds statements against the catalog that `definitions` make. */
export function binderFor(definitions: string) {
  let catalog = initialCatalog();
  const bindParsed = (parsed, parameterTypes = []) =>
    bindStatement(parsed, { catalog, searchPath: ['public'], context, parameterTypes });
  for (const parsed of parseStatements(definitions)) ({ catalog } = bindParsed(parsed));
  const bind = (sql, parameterTypes?) => bindParsed(parseStatements(sql)[0], parameterTypes);
  const errorOf = (sql) => {
    try {
      bind(sql);
    } catch (error) {
      return error;
    }
    throw new Error(`expected an error from: ${sql}`);
  };
  return { catalog, bind, errorOf };
}
