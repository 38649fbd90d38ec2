/** Between jsonb and JSON text. */
import { formatNumeric, parseNumeric } from '../numeric/text.ts';
import {
  encodeJsonb,
  isContainer,
  type Jsonb,
  type JsonTree,
  kindOf,
  membersOf,
  partsOf,
  scalarText,
} from './binary.ts';
import { JsonReader, quoteJson } from './reader.ts';

/** Such a number is spelled as a numeric already. */
const PLAIN_NUMBER = /^(-?[1-9]\d{0,99}|0)(\.\d{1,99})?$/;

export function parseJsonb(text: string): Jsonb {
  const reader = new JsonReader(text);
  const tree = readTree(reader);
  reader.expectEnd();
  return encodeJsonb(tree);
}

function readTree(reader: JsonReader): JsonTree {
  const kind = reader.kind();
  if (kind === 'array') return reader.elements(() => readTree(reader));
  if (kind === 'object') return new Map(reader.members(() => readTree(reader)));
  if (kind === 'string') return reader.string();
  const token = reader.raw();
  if (kind !== 'number') return kind === 'null' ? null : token === 'true';
  return { numeric: PLAIN_NUMBER.test(token) ? token : formatNumeric(parseNumeric(token)) };
}

const INDENT = '    ';

/** @param margin For text of many lines: a line end, and the indentation of this value. */
export function formatJsonb(value: Jsonb, margin?: string): string {
  const kind = kindOf(value);
  if (!isContainer(value))
    return kind === 'string' ? quoteJson(scalarText(value)) : scalarText(value);
  const inner = margin && margin + INDENT;
  const items =
    kind === 'array'
      ? partsOf(value).map((element) => formatJsonb(element, inner))
      : membersOf(value).map(([key, member]) => `${quoteJson(key)}: ${formatJsonb(member, inner)}`);
  const body = inner ? items.map((item) => inner + item).join(',') + margin : items.join(', ');
  return kind === 'array' ? `[${body}]` : `{${body}}`;
}
