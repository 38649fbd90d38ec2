/** Runs the corpora on Midas and on PostgreSQL 15, and prints how far they agree. */
import { parseArgs } from 'node:util';
import { compare } from './agreement/comparison.ts';
import { record, recordedFigures } from './agreement/recorded.ts';
import { Reference } from './agreement/reference.ts';
import * as report from './agreement/report.ts';
import { type Corpus, regress, sqllogictest, tpch } from './corpora/corpus.ts';
import { generatedCorpus } from './generator/generated-corpus.ts';
import { describeParsers, wellFormed } from './parsers.ts';

const USAGE = `Usage: npm run conformance -- [NAME ...] [--generated N] [--differences] [--record]

  NAME           A corpus, such as regress, or a script, such as regress/join. Default: all
  --generated N  The number of random queries in the corpus named generated (default 4000)
  --differences  Print each statement on which the servers differ
  --record       Keep this run's figures as those that later runs must reach`;

const FLAG = { type: 'boolean' } as const;
const { values: flags, positionals: names } = parseArgs({
  options: {
    generated: { type: 'string', default: '4000' },
    differences: FLAG,
    record: FLAG,
    help: FLAG,
  },
  allowPositionals: true,
});

const CORPORA = [tpch, regress, sqllogictest, generatedCorpus(Number(flags.generated))];

const isWanted = (name: string) =>
  names.length === 0 || names.includes(name) || names.includes(name.split('/')[0]);

/** Gives each script's agreement, in percent. */
async function runCorpus(corpus: Corpus, reference: Reference): Promise<Map<string, number>> {
  const tallies = new Map<string, report.Tally>();
  const parsed: string[] = [];
  for (const [name, read] of corpus.scripts()) {
    if (!isWanted(name)) continue;
    const script = read();
    const expecting = reference.expectations(script);
    const [judgements, expectations] = await Promise.all([compare(script, expecting), expecting]);
    if (corpus === regress && names.length === 0) parsed.push(...wellFormed(script, expectations));
    for (const judgement of flags.differences ? judgements : []) {
      if (judgement.verdict !== 'agrees') console.log(report.describeDifference(name, judgement));
    }
    const tally = report.tally(judgements);
    tallies.set(name, tally);
    console.log(report.tallyLine(name, tally));
  }
  const all = [...tallies.values()];
  if (all.length > 1) console.log(`${report.tallyLine(corpus.name, report.totalOf(all))}\n`);
  if (parsed.length > 0) console.log(`${await describeParsers(parsed)}\n`);
  return new Map([...tallies].map(([name, tally]) => [name, report.percentAgreeing(tally)]));
}

/** Which of a regression script's statements count can vary by one or two from run to run. */
function withAllowance([name, percent]: [string, number]): [string, number] {
  return [name, name.startsWith(regress.name) ? Math.floor(percent - 0.5) : percent];
}

function checkFigures(figures: ReadonlyMap<string, number>): void {
  const recorded = recordedFigures();
  const faults = [...figures]
    .filter(([name, percent]) => percent < (recorded[name] ?? 0))
    .map(([name, percent]) => `${name} fell from ${recorded[name]}% to ${percent}%`);
  if (faults.length > 0) throw new Error(faults.join('\n'));
}

async function main(): Promise<void> {
  if (flags.help) return console.log(USAGE);
  const reference = new Reference();
  const figures = new Map<string, number>();
  console.log(report.HEADING);
  for (const corpus of CORPORA) {
    if (corpus.absence) console.log(corpus.absence);
    else for (const figure of await runCorpus(corpus, reference)) figures.set(...figure);
  }
  await reference.close();
  if (names.length > 0 && figures.size === 0) throw new Error(`no script is named ${names[0]}`);
  if (flags.record) record(new Map([...figures].map(withAllowance)));
  else checkFigures(figures);
}

// Exiting, unlike dying of the signal, stops the servers.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
});
