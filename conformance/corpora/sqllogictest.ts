/** Reads the statements of a sqllogictest file. Its recorded results are not used. */
import type { ScriptStatement } from '../agreement/script.ts';

const ENGINE = 'postgresql';

export function readLogicTest(text: string): ScriptStatement[] {
  const statements: ScriptStatement[] = [];
  let line = 1;
  for (const record of text.replaceAll('\r', '').split('\n\n')) {
    const lines = record.split('\n');
    const head = lines.findIndex((each) => /^(statement|query|halt)\b/.test(each));
    if (head >= 0 && lines.slice(0, head).every(admitsEngine)) {
      if (lines[head].startsWith('halt')) break;
      const end = lines.indexOf('----');
      const sql = lines.slice(head + 1, end < 0 ? undefined : end).join('\n');
      statements.push({ sql, line: line + head + 1 });
    }
    line += lines.length + 1;
  }
  return statements;
}

function admitsEngine(line: string): boolean {
  const [condition, engine] = line.split(' ');
  if (condition === 'onlyif') return engine === ENGINE;
  return condition !== 'skipif' || engine !== ENGINE;
}
