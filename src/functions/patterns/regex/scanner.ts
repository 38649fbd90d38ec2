import { codeAfter, isDigit, isSpace, isWord, NAMED_CLASSES, widthOf } from './classes.ts';
import { unsupported } from '../../../errors/sql-error.ts';
import { type CharacterTest, invalidPattern } from './tree.ts';

const CHARACTER_ESCAPES = new Map(
  Object.entries({ a: 7, b: 8, B: 0x5c, e: 0x1b, f: 12, n: 10, r: 13, t: 9, v: 11 }),
);
const CLASS_ESCAPES = new Map(Object.entries({ d: isDigit, s: isSpace, w: isWord }));
const UNBALANCED = 'brackets [] not balanced';

/** Reads the parts of a pattern that stand for one character: escapes and bracket expressions. */
export class Scanner {
  offset = 0;

  constructor(private readonly pattern: string) {}

  get atEnd(): boolean {
    return this.offset >= this.pattern.length;
  }

  sees(text: string): boolean {
    return this.pattern.startsWith(text, this.offset);
  }

  accept(text: string): boolean {
    const found = this.sees(text);
    if (found) this.offset += text.length;
    return found;
  }

  /** Takes what a sticky expression matches here. */
  match(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.offset;
    const found = token.exec(this.pattern);
    if (found) this.offset = token.lastIndex;
    return found;
  }

  character(): number {
    const code = codeAfter(this.pattern, this.offset);
    this.offset += widthOf(code);
    return code;
  }

  /** What follows a backslash: a character or a class. */
  escape(): number | CharacterTest {
    const hexadecimal = this.match(/x[\da-fA-F]+|u[\da-fA-F]{4}|U[\da-fA-F]{8}/y);
    if (hexadecimal) return parseInt(hexadecimal[0].slice(1), 16);
    const octal = this.match(/[0-3][0-7]{2}|[0-7]{2}|0|[1-7](?=[89])/y);
    if (octal) return parseInt(octal[0], 8);
    if (this.match(/c(?=.)/sy)) return this.character() & 0x1f;
    const letter = this.match(/[a-zA-Z\d]|$/y)?.[0];
    if (letter === undefined) return this.character();
    const members = CLASS_ESCAPES.get(letter.toLowerCase());
    if (members) return letter < 'a' ? (code) => !members(code) : members;
    const code = CHARACTER_ESCAPES.get(letter);
    if (code === undefined) throw invalidPattern('invalid escape \\ sequence');
    return code;
  }

  /** What follows `[` or `[^`, through the closing bracket. */
  bracketMembers(): CharacterTest {
    const tests = [this.range()];
    while (!this.accept(']')) {
      if (this.match(/-(?=[^\]])/y)) throw invalidPattern('invalid character range');
      tests.push(this.range());
    }
    return (code) => tests.some((test) => test(code));
  }

  private range(): CharacterTest {
    const first = this.member();
    if (typeof first !== 'number') return first;
    const last = this.match(/-(?!\])/y) ? this.member() : first;
    if (typeof last !== 'number' || last < first) throw invalidPattern('invalid character range');
    return (code) => code >= first && code <= last;
  }

  private member(): number | CharacterTest {
    if (this.atEnd) throw invalidPattern(UNBALANCED);
    if (this.accept('\\')) return this.escape();
    if (!this.match(/\[(?=[:.=])/y)) return this.character();
    const named = this.match(/([:.=])(.*?)\1\]/sy);
    if (!named) throw invalidPattern(UNBALANCED);
    return named[1] === ':' ? namedClass(named[2]) : collatingElement(named[2]);
  }
}

function namedClass(name: string): CharacterTest {
  const members = NAMED_CLASSES.get(name);
  if (!members) throw invalidPattern('invalid character class');
  return members;
}

function collatingElement(name: string): number {
  if (name === '') throw invalidPattern('invalid collating element');
  const code = codeAfter(name, 0);
  if (name.length > widthOf(code)) throw unsupported('a named collating element');
  return code;
}
