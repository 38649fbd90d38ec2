import type { TypeDefinition } from './definition.ts';
import { exactly, invalidSyntax, trimSpace } from './input.ts';
import { TypeOid } from './sql-type.ts';

const WORDS = {
  true: true,
  yes: true,
  on: true,
  1: true,
  false: false,
  no: false,
  off: false,
  0: false,
};

/** Any prefix that only one word has stands for it, so `o` alone is no boolean. */
const SPELLINGS = new Map(
  Object.entries(WORDS)
    .flatMap(([word, value]) =>
      Array.from(word, (_, index) => [word.slice(0, index + 1), value] as const),
    )
    .filter(([prefix]) => prefix !== 'o'),
);

function parseBoolean(text: string): boolean {
  const value = SPELLINGS.get(text) ?? SPELLINGS.get(trimSpace(text).toLowerCase());
  if (value === undefined) throw invalidSyntax('boolean', text);
  return value;
}

export const boolType: TypeDefinition<boolean> = {
  oid: TypeOid.bool,
  name: 'bool',
  displayName: 'boolean',
  category: 'boolean',
  preferred: true,
  length: 1,
  layout: 'boolean',
  parse: parseBoolean,
  format: (value) => (value ? 't' : 'f'),
  parseBinary: (bytes) => exactly(1, bytes)[0] !== 0,
  formatBinary: (value) => Uint8Array.of(Number(value)),
  compare: (left, right) => Number(left) - Number(right),
};
