/** Reads a routine's body, and checks it as far as that can be done without running it. */
import type { CreateFunctionStmt, DefElem } from 'libpg-query';
import type { StoredSql } from '../../../catalog/catalog.ts';
import type { CallableRoutine, RoutineBody } from '../../../catalog/routines.ts';
import { SqlError, unsupported } from '../../../errors/sql-error.ts';
import { itemsOf, namesOf } from '../../../parser/nodes.ts';
import { type ParsedStatement, parseStatements } from '../../../parser/parse.ts';
import { readExtraChecks } from '../../../parser/plpgsql/extra-checks.ts';
import type { Program } from '../../../parser/plpgsql/tree.ts';
import { type Token, tokensOf } from '../../../parser/tokens.ts';
import { definitionOf } from '../../../types/registry.ts';
import { triggerType } from '../../../types/routine-types.ts';
import { type Field, INTEGER, type SqlType, sqlType, TypeOid } from '../../../types/sql-type.ts';
import { bindStatement } from '../../bind.ts';
import type { BindingEnvironment } from '../../bound-statement.ts';
import { typeNameOf } from '../../resolution/coercion.ts';
import { instantiate, isPolymorphic, takesManyTypes } from '../../routines/instance.ts';
import { inputTypes } from '../../routines/lookup.ts';
import { isPseudoType, programOf, variableTypes } from '../../routines/plpgsql-body.ts';
import { numbered } from '../../routines/row-types.ts';
import { givesWholeResult, parameterNamespace, statementsOf } from '../../routines/sql-body.ts';
import { Variables } from '../../routines/variables.ts';
import { statementName } from '../../statements/statement-name.ts';
import { Recording } from '../../stored-sql.ts';
import type { Draft } from '../draft.ts';
import { invalidDefinition } from './signature.ts';

const QUERIES = ['SelectStmt', 'InsertStmt', 'UpdateStmt', 'DeleteStmt', 'MergeStmt'];

export function languageNamed(name: string): RoutineBody['language'] {
  if (name === 'sql' || name === 'plpgsql') return name;
  if (name === 'c' || name === 'internal') throw unsupported(`LANGUAGE ${name}`);
  throw new SqlError('undefinedObject', `language "${name}" does not exist`);
}

/** A body in the standard's form is empty until `storeStatements` fills it. */
export function readBody(
  { sql_body: standard }: CreateFunctionStmt,
  name: string,
  options: readonly DefElem[],
): RoutineBody {
  const argumentOf = (option: string) => options.find(({ defname }) => defname === option)?.arg;
  const [written, as] = [argumentOf('language'), argumentOf('as')];
  if (!written && !standard) throw invalidDefinition('no language specified');
  const language = written ? languageNamed(namesOf([written])[0]) : 'sql';
  if (!as && !standard) throw invalidDefinition('no function body specified');
  if (as && standard) throw invalidDefinition('duplicate function body specified');
  if (standard) {
    if (language === 'sql') return { language, name, statements: [] };
    throw invalidDefinition('inline SQL function body only valid for language SQL');
  }
  const texts = namesOf(itemsOf(as));
  if (texts.length === 1) return { language, text: texts[0] };
  throw invalidDefinition(`only one AS item needed for language "${language}"`);
}

/** Binds the statements of BEGIN ATOMIC or RETURN, and freezes what their names mean. */
export function storeStatements(routine: CallableRoutine, draft: Draft): StoredSql[] {
  if (takesManyTypes(routine)) {
    throw invalidDefinition(
      'SQL function with unquoted function body cannot have polymorphic arguments',
    );
  }
  return standardStatements(draft.source.statement.text).map((text) => {
    const [parsed] = parseStatements(text);
    if (!isQuery(parsed)) {
      const message = `${statementName(parsed.node)} is not yet supported in unquoted SQL function body`;
      throw new SqlError('featureNotSupported', message);
    }
    const recording = new Recording();
    located(text.replace(/^SELECT /, ''), text, draft, () =>
      bindInBody(parsed, routine, draft, { recording }),
    );
    const stored = recording.store(parsed, { start: 0 });
    const isTemporary = stored.relations.some(
      ({ oid }) => draft.catalog.relations.get(oid)?.temporary,
    );
    if (!isTemporary || routine.temporary) return stored;
    throw unsupported("a temporary table in a lasting function's unquoted body");
  });
}

function standardStatements(definition: string): string[] {
  const tokens = tokensOf(definition);
  const isWord = ({ text, depth }: Token, word: string) =>
    depth === 0 && text.toLowerCase() === word;
  const afterParameters = tokens.slice(tokens.findIndex((token) => isWord(token, ')')));
  const start = afterParameters.findIndex((it) => isWord(it, 'return') || isWord(it, 'atomic'));
  const isAtomic = isWord(afterParameters[start], 'atomic');
  const pieces: Token[][] = [[]];
  for (const token of isAtomic
    ? afterParameters.slice(start + 1, -1)
    : afterParameters.slice(start)) {
    if (isWord(token, ';')) pieces.push([]);
    else pieces[pieces.length - 1].push(token);
  }
  const bytes = Buffer.from(definition);
  return pieces
    .filter((piece) => piece.length > 0)
    .map((piece) => bytes.toString('utf8', piece[0].start, piece[piece.length - 1].end))
    .map((text) => text.replace(/^return\b\s*/i, 'SELECT '));
}

function isQuery({ node }: ParsedStatement): boolean {
  return (
    QUERIES.some((kind) => kind in node) && !('SelectStmt' in node && node.SelectStmt.intoClause)
  );
}

function bindInBody(
  parsed: ParsedStatement,
  routine: CallableRoutine,
  { statement }: Draft,
  storage: Pick<BindingEnvironment, 'recording' | 'stored'>,
): Field[] | undefined {
  const { catalog, searchPath, context } = statement;
  const variables = new Variables(parameterNamespace(routine, inputTypes(routine)));
  const bound = bindStatement(parsed, { catalog, searchPath, context, variables, ...storage });
  if (bound.kind === 'call' && bound.columns) {
    throw unsupported('calling a procedure with output arguments in an SQL function');
  }
  if (storage.recording) for (const { oid } of bound.locks) statement.lock(oid, 'access share');
  return 'columns' in bound && bound.columns ? numbered(bound.columns) : undefined;
}

/** The catalog must have the routine, since it may call itself. */
export function checkBody(routine: CallableRoutine, draft: Draft): void {
  checkTypes(routine);
  const { body, settings } = routine;
  const { statement } = draft;
  if (statement.context.session?.showSetting('check_function_bodies', false) === 'off') return;
  const { searchPath } = statement;
  const ownPath = settings.find(([name]) => name === 'search_path')?.[1];
  if (ownPath !== undefined) statement.searchPath = schemasIn(ownPath, statement.context.user);
  const text = 'text' in body ? body.text : '';
  located(text, text, draft, () =>
    (body.language === 'sql' ? checkSql : checkPlpgsql)(routine, draft),
  );
  statement.searchPath = searchPath;
}

function schemasIn(path: string, user: string): string[] {
  return tokensOf(path || ' ')
    .filter(({ text }) => text !== ',')
    .map(({ text }) => text.replace(/^"|"$/g, '').replaceAll('""', '"'))
    .map((name) => (name === '$user' ? user : name));
}

function checkTypes({ body: { language }, parameters, result }: CallableRoutine): void {
  const isSql = language === 'sql';
  const refuse = (what: string, type: SqlType) =>
    isSql
      ? invalidDefinition(`SQL functions cannot ${what} type ${typeNameOf(type)}`)
      : new SqlError(
          'featureNotSupported',
          `PL/pgSQL functions cannot ${what} type ${typeNameOf(type)}`,
        );
  const isUnfit = (type: SqlType) => isPseudoType(type) && !isPolymorphic(type);
  const isTrigger = result.oid === triggerType.oid && !isSql;
  if (isUnfit(result) && result.oid !== TypeOid.void && !isTrigger) throw refuse('return', result);
  if (isTrigger && parameters.length > 0)
    throw invalidDefinition('trigger functions cannot have declared arguments');
  for (const type of inputTypes({ parameters })) {
    if (!isUnfit(type) && !(isSql && type.oid === TypeOid.record)) continue;
    throw refuse(isSql ? 'have arguments of' : 'accept', type);
  }
}

/** Other statements may make what later ones use, so they are only parsed. */
function checkSql(routine: CallableRoutine, draft: Draft): void {
  const statements = statementsOf(routine);
  if (takesManyTypes(routine)) return;
  const results = statements.map(({ parsed, stored }) =>
    isQuery(parsed) || 'CallStmt' in parsed.node
      ? bindInBody(parsed, routine, draft, { stored })
      : undefined,
  );
  if (routine.result.oid === TypeOid.void) return;
  givesWholeResult(routine, instantiate(routine, []), results.at(-1));
}

const INTEGER_ARRAY = sqlType(1007);

/** Integers stand in for polymorphic types. */
function checkPlpgsql(routine: CallableRoutine, draft: Draft): void {
  const standIn = (type: SqlType) => {
    const { polymorphism } = definitionOf(type);
    if (!polymorphism) return type;
    return polymorphism.role === 'array' ? INTEGER_ARRAY : INTEGER;
  };
  const parameters = routine.parameters.map(({ type }) => standIn(type));
  const program = programOf(routine);
  checkShadowing(program, draft);
  try {
    variableTypes(program, { parameters, result: standIn(routine.result) }, draft.statement);
  } catch (error) {
    // A type's name was parsed apart from the body.
    if (error instanceof SqlError) error.fields.location = undefined;
    throw error;
  }
}

function checkShadowing({ shadowing }: Program, draft: Draft): void {
  const [refuses, warns] = ['plpgsql.extra_errors', 'plpgsql.extra_warnings'].map((setting) => {
    const text = draft.statement.context.session?.showSetting(setting, false);
    return readExtraChecks(text ?? '')?.includes('shadowed_variables');
  });
  for (const { name, location } of shadowing) {
    const message = `variable "${name}" shadows a previously defined variable`;
    const report = new SqlError('duplicateAlias', message, { location });
    if (refuses) throw report;
    if (warns) draft.warn(report);
  }
}

/** Points an error about `text` at the definition, where that holds its end `written` verbatim. */
function located(written: string, text: string, { source }: Draft, check: () => unknown): void {
  try {
    check();
  } catch (error) {
    if (!(error instanceof SqlError) || error.fields.location === undefined) throw error;
    const { location, ...fields } = error.fields;
    const start = Buffer.from(source.statement.text).lastIndexOf(written);
    const shift = source.statement.location + start - (text.length - written.length);
    const place =
      start < 0 || written === ''
        ? { internalQuery: text, internalLocation: location }
        : { location: location + shift };
    throw new SqlError(error.condition, error.message, { ...fields, ...place });
  }
}
