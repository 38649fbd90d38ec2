import type { DoStmt } from 'libpg-query';
import { type CallableRoutine, USUAL_ATTRIBUTES } from '../../catalog/routines.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import { sqlType, TypeOid } from '../../types/sql-type.ts';
import { distinctOptions } from '../definitions/routines/attributes.ts';
import { languageNamed } from '../definitions/routines/body.ts';

/** A DO block is a function that no catalog holds. */
export function inlineRoutine({ args }: DoStmt): CallableRoutine {
  const options = distinctOptions(args);
  const [text, written = 'plpgsql'] = ['as', 'language'].map((name) =>
    namesOf(options.flatMap(({ defname, arg }) => (defname === name && arg ? arg : []))).at(0),
  );
  if (text === undefined) throw new SqlError('syntaxError', 'no inline code specified');
  const language = languageNamed(written);
  if (language !== 'plpgsql') {
    const message = `language "${language}" does not support inline code execution`;
    throw new SqlError('featureNotSupported', message);
  }
  return {
    ...USUAL_ATTRIBUTES,
    kind: 'function',
    oid: 0,
    schema: '',
    name: 'inline_code_block',
    parameters: [],
    result: sqlType(TypeOid.void),
    returnsSet: false,
    body: { language, text },
  };
}
