import { SqlError } from '../errors/sql-error.ts';
import { characterCount, compareText, skipCharacters, trimPadding } from './characters.ts';
import type { ModifierRules, TypeDefinition } from './definition.ts';
import { TypeOid } from './sql-type.ts';
import { clipToBytes, decodeUtf8 } from './utf8.ts';

/** A modifier is the declared length plus this. */
export const LENGTH_OFFSET = 4;
const MAX_DECLARED_LENGTH = 10 * 1024 * 1024;
const MAX_NAME_BYTES = 63;

function encodeLength(numbers: readonly number[], typeName: string): number {
  const invalid = (message: string) => new SqlError('invalidParameterValue', message);
  if (numbers.length !== 1) throw invalid('invalid type modifier');
  const [length] = numbers;
  if (length < 1) throw invalid(`length for type ${typeName} must be at least 1`);
  if (length > MAX_DECLARED_LENGTH) {
    throw invalid(`length for type ${typeName} cannot exceed ${MAX_DECLARED_LENGTH}`);
  }
  return length + LENGTH_OFFSET;
}

function lengthRules(shortName: string, longName: string): ModifierRules<string> {
  const describe = (modifier: number) => `${longName}(${modifier - LENGTH_OFFSET})`;
  return {
    encode: (numbers) => encodeLength(numbers, shortName),
    describe,
    apply(value, modifier, explicit) {
      const end = skipCharacters(value, modifier - LENGTH_OFFSET);
      // The standard lets an assignment drop spaces, but nothing else.
      if (!explicit && end < value.length && trimPadding(value).length > end) {
        const message = `value too long for type ${describe(modifier)}`;
        throw new SqlError('stringDataRightTruncation', message);
      }
      return value.slice(0, end);
    },
  };
}

function padded(rules: ModifierRules<string>): ModifierRules<string> {
  return {
    ...rules,
    apply(value, modifier, explicit) {
      const fitted = rules.apply(value, modifier, explicit);
      return fitted + ' '.repeat(modifier - LENGTH_OFFSET - characterCount(fitted));
    },
  };
}

export function toName(text: string): string {
  return clipToBytes(text, MAX_NAME_BYTES);
}

function parseBinaryName(bytes: Buffer): string {
  if (bytes.length <= MAX_NAME_BYTES) return decodeUtf8(bytes);
  const detail = `Identifier must be less than ${MAX_NAME_BYTES + 1} characters.`;
  throw new SqlError('nameTooLong', 'identifier too long', { detail });
}

export const textType: TypeDefinition<string> = {
  oid: TypeOid.text,
  name: 'text',
  displayName: 'text',
  category: 'string',
  preferred: true,
  length: -1,
  layout: 'text',
  parse: (text) => text,
  format: (value) => value,
  parseBinary: decodeUtf8,
  formatBinary: (value) => Buffer.from(value),
  compare: compareText,
};

export const varcharType: TypeDefinition<string> = {
  ...textType,
  oid: TypeOid.varchar,
  name: 'varchar',
  displayName: 'character varying',
  preferred: false,
  modifiers: lengthRules('varchar', 'character varying'),
};

export const bpcharType: TypeDefinition<string> = {
  ...textType,
  oid: TypeOid.bpchar,
  name: 'bpchar',
  displayName: 'character',
  preferred: false,
  modifiers: padded(lengthRules('char', 'character')),
  compare: (left, right) => compareText(trimPadding(left), trimPadding(right)),
};

export const nameType: TypeDefinition<string> = {
  ...textType,
  oid: TypeOid.name,
  name: 'name',
  displayName: 'name',
  preferred: false,
  length: MAX_NAME_BYTES + 1,
  parse: toName,
  parseBinary: parseBinaryName,
};
