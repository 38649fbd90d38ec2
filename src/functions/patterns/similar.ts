import { SqlError } from '../../errors/sql-error.ts';
import { checkEscape } from './like-matcher.ts';

const TRANSLATIONS = new Map(
  Object.entries({ '%': '.*', _: '.', '(': '(?:', '\\': '\\\\', '.': '\\.', '^': '\\^', $: '\\$' }),
);

/** The part before the first separator matches as little as it can, and the middle as much. */
const SEPARATORS = ['){1,1}?(', '){1,1}(?:'];

/** Follows a bracket expression, within which `%` and `_` mean themselves. */
class Brackets {
  depth = 0;
  private opening = '';

  pass(character: string): void {
    // A `]` that comes first, also after `^`, is a member.
    const isFirst = this.opening === '[' || this.opening === '[^';
    if (this.depth === 0) this.opening = '';
    if (character === '[') this.depth++;
    else if (character === ']' && this.depth > 0 && !isFirst) this.depth--;
    if (this.opening.length < 3) this.opening += character;
  }
}

function separator(index: number): string {
  if (index < SEPARATORS.length) return SEPARATORS[index];
  const message =
    'SQL regular expression may not contain more than two escape-double-quote separators';
  throw new SqlError('invalidUseOfEscapeCharacter', message);
}

/** The regular expression that means what a pattern of SIMILAR TO does. */
export function similarToRegex(pattern: string, escape = '\\'): string {
  checkEscape(escape);
  const brackets = new Brackets();
  let result = '';
  let separators = 0;
  let escaped = false;
  for (const character of pattern) {
    if (escaped) {
      result +=
        character === '"' && brackets.depth === 0 ? separator(separators++) : `\\${character}`;
      brackets.pass('\\');
    } else if (character !== escape) {
      const isSpecial = brackets.depth === 0 || character === '\\';
      result += (isSpecial && TRANSLATIONS.get(character)) || character;
      brackets.pass(character);
    }
    escaped = !escaped && character === escape;
  }
  return `^(?:${result})$`;
}
