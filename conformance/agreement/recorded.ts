/** The agreement, in percent, below which no script may fall. */
import { readFileSync, writeFileSync } from 'node:fs';

const PATH = new URL('../recorded.json', import.meta.url);

type Figures = Readonly<Record<string, number | undefined>>;

const readFigures: (json: string) => Figures = JSON.parse;

export function recordedFigures(): Figures {
  return readFigures(readFileSync(PATH, 'utf8'));
}

export function record(figures: ReadonlyMap<string, number>): void {
  const all = Object.entries({ ...recordedFigures(), ...Object.fromEntries(figures) });
  const sorted = all.sort(([left], [right]) => (left < right ? -1 : 1));
  writeFileSync(PATH, `${JSON.stringify(Object.fromEntries(sorted), null, 2)}\n`);
}
