import { SqlError } from '../../errors/sql-error.ts';
import { multiplyNumeric } from '../../types/numeric/arithmetic.ts';
import { fitNumeric } from '../../types/numeric/definition.ts';
import { wholeNumeric } from '../../types/numeric/digits.ts';
import { powerNumeric } from '../../types/numeric/powers.ts';
import { parseNumeric } from '../../types/numeric/text.ts';
import type { Numeric } from '../../types/value.ts';
import { isPlace, type Template, type Token } from './template.ts';

/** Reading is lenient: a token passes over characters that are not what it stands for. */
class Reader {
  private offset = 0;
  private sign = '';
  private whole = '';
  /** Present once the point is read. */
  private fraction?: string;

  constructor(
    private readonly characters: readonly string[],
    private readonly template: Template,
  ) {}

  get text(): string {
    return `${this.sign || ' '}${this.whole}${this.fraction ? `.${this.fraction}` : ''}`;
  }

  read({ keyword, text }: Token): void {
    if (keyword === undefined) this.offset += Array.from(text).length;
    else if (isPlace(keyword)) this.readPlace();
    else if (keyword === ',' && !this.template.keywords.has('FM')) this.take(/,/);
    else if (keyword === 'L') this.skipFiller(1);
    else if (keyword === 'TH') this.skipFiller(2);
    else if (keyword === 'MI') this.readSign(/-/);
    else if (keyword === 'PL') this.readSign(/\+/);
    else if (keyword === 'SG') this.readSign(/[+-]/);
  }

  private take(wanted: RegExp): string {
    return wanted.test(this.characters.at(this.offset) ?? '') ? this.characters[this.offset++] : '';
  }

  private skipFiller(count: number): void {
    for (let skipped = 0; skipped < count; skipped++) this.take(/[^\d.,+-]/);
  }

  private readSign(wanted: RegExp): void {
    const sign = this.take(wanted);
    if (sign) this.sign = sign;
    else this.skipFiller(1);
  }

  private readPlace(): void {
    const { keywords, fractionDigits } = this.template;
    this.take(/ /);
    if (this.text === ' ')
      this.sign = this.take(keywords.has('PR') ? /[<+-]/ : /[+-]/).replace('<', '-');
    const character = this.take(/./su);
    if (/\d/.test(character)) {
      if (this.fraction === undefined) this.whole += character;
      else if (this.fraction.length < fractionDigits) this.fraction += character;
    } else if (character === '.' && keywords.has('.')) {
      this.fraction ??= '';
    }
    if (this.sign === '' && this.text !== ' ') this.readTrailingSign(character);
  }

  private readTrailingSign(character: string): void {
    const { keywords } = this.template;
    if (keywords.has('S')) this.sign = /[\d.]/.test(character) ? this.take(/[+-]/) : '';
    else if (['MI', 'PL', 'SG'].some((sign) => keywords.has(sign)) && /[+-]/.test(character))
      this.sign = character;
  }
}

/** `to_number`. */
export function readNumber(text: string, template: Template): Numeric {
  const { keywords, wholeDigits, shift } = template;
  if (keywords.has('RN') || keywords.has('EEEE')) {
    throw new SqlError(
      'featureNotSupported',
      `"${keywords.has('RN') ? 'RN' : 'EEEE'}" not supported for input`,
    );
  }
  const reader = new Reader(Array.from(text), template);
  for (const token of template.tokens) reader.read(token);
  const read = parseNumeric(reader.text);
  const value = fitNumeric(read, wholeDigits + read.scale, read.scale);
  return keywords.has('V')
    ? multiplyNumeric(value, powerNumeric(wholeNumeric(10), wholeNumeric(-shift)))
    : value;
}
