import {
  type ExplainOptions,
  type Fields,
  fieldText,
  type Figures,
  type OutlineNode,
  presentFields,
} from './node.ts';

const ARROW = '->  ';
const STEP = '  ';

/** A root has no `indent`, and no arrow. */
export function textLines(node: OutlineNode, options: ExplainOptions, indent?: string): string[] {
  if (node.subplanName !== undefined) {
    const unnamed = { ...node, subplanName: undefined };
    return [`${indent}${node.subplanName}`, ...textLines(unnamed, options, `${indent}${STEP}`)];
  }
  const lead = indent === undefined ? '' : indent + ARROW;
  const inner = ' '.repeat(lead.length) + STEP;
  const { figures } = node;
  const numbers = figures ? estimateText(figures, options) + actualText(figures, options) : '';
  return [
    lead + node.title + numbers,
    ...fieldLines(node.details, inner),
    ...node.children.flatMap((child) => textLines(child, options, inner)),
  ];
}

export function fieldLines(fields: Fields, indent: string): string[] {
  return presentFields(fields).map(([name, value]) => `${indent}${name}: ${fieldText(value)}`);
}

function estimateText(figures: Figures, { costs }: ExplainOptions): string {
  if (!costs) return '';
  const range = `${fixed(figures.startupCost, 2)}..${fixed(figures.totalCost, 2)}`;
  return `  (cost=${range} rows=${fixed(figures.rows, 0)} width=${figures.width})`;
}

function actualText({ actual }: Figures, { timing }: ExplainOptions): string {
  if (!actual) return '';
  if (actual.loops === 0) return ' (never executed)';
  const range = `${fixed(actual.startupMilliseconds, 3)}..${fixed(actual.totalMilliseconds, 3)}`;
  const time = timing ? `time=${range} ` : '';
  return ` (actual ${time}rows=${fixed(actual.rows, 0)} loops=${actual.loops})`;
}

/** `toFixed` turns to exponents from here on, which plan viewers don't read. */
const LARGEST_FIXED = 1e21;

function fixed(value: number, digits: number): string {
  if (value < LARGEST_FIXED) return value.toFixed(digits);
  return BigInt(Math.min(value, Number.MAX_VALUE)) + (0).toFixed(digits).slice(1);
}
