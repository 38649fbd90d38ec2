import type { Random } from '../data/random.ts';
import { SOUGHT_ADJECTIVES, SOUGHT_NOUNS } from './domains.ts';

/** A list to pick from uniformly, with each word repeated as often as its weight says. */
function weighted(...groups: [weight: number, words: string][]): string[] {
  return groups.flatMap(([weight, words]) =>
    words.split(/\s+/).flatMap((word) => Array.from({ length: weight }, () => word)),
  );
}

// The weights put each of Q13's sixteen word pairs in about 1.1% of the orders' comments.
const NOUNS = weighted(
  [34, SOUGHT_NOUNS.join(' ')],
  [18, 'crates invoices pallets notes tariffs'],
  [5, 'barges ledgers manifests quotas receipts vans waybills bins'],
  [
    1,
    `anchors auditors brokers cables canals cranes docks drums ferries gates harbors kegs
    lanterns lockers permits porters ramps ropes sacks scales seals sheds tugs wagons`,
  ],
);
const ADJECTIVES = weighted(
  [20, SOUGHT_ADJECTIVES.join(' ')],
  [40, 'late routine heavy spare'],
  [10, 'damp sealed urgent'],
  [1, 'bulky costly dusty faded fragile hollow loose narrow rusty stale sturdy tidy vacant worn'],
);
const VERBS = weighted(
  [20, 'wait arrive move settle stay'],
  [6, 'clear drift pile return slip'],
  [
    1,
    `balance circle depart expire gather lapse linger mount rattle rest roll shift sink stack
    stall sway tilt travel turn vanish`,
  ],
);
const ADVERBS = weighted(
  [40, 'promptly steadily seldom neatly'],
  [15, 'gradually again'],
  [1, 'abruptly barely briskly calmly duly gently loudly nightly oddly openly rarely safely'],
);
const PREPOSITIONS = weighted(
  [20, 'behind near under beside past'],
  [5, 'around before beyond inside opposite'],
  [1, 'amid below despite outside toward upon via within'],
);
const AUXILIARIES = weighted([1, 'can cannot could may might must should will']);
const TERMINATORS = weighted([45, '.'], [1, '; : ? !']);

function nounPhrase(random: Random): string {
  const noun = random.pick(NOUNS);
  if (random.chance(0.1)) return noun;
  const described = `${random.pick(ADJECTIVES)} ${noun}`;
  if (random.chance(0.25)) return described;
  return random.chance(0.15)
    ? `${random.pick(ADJECTIVES)}, ${described}`
    : `${random.pick(ADVERBS)} ${described}`;
}

function verbPhrase(random: Random): string {
  const auxiliary = random.chance(0.05) ? `${random.pick(AUXILIARIES)} ` : '';
  const adverb = random.chance(0.5) ? ` ${random.pick(ADVERBS)}` : '';
  return auxiliary + random.pick(VERBS) + adverb;
}

function sentence(random: Random): string {
  const clause = `${nounPhrase(random)} ${verbPhrase(random)}`;
  const place = random.chance(0.6) ? ` ${random.pick(PREPOSITIONS)} the ${nounPhrase(random)}` : '';
  return `${clause}${place}${random.pick(TERMINATORS)} `;
}

/** As TPC-H defines them, comments are random cuts of one long text made by a grammar. */
export class CommentPool {
  private readonly text: string;

  constructor(random: Random, length: number) {
    const bytes = Buffer.alloc(length);
    for (let filled = 0; filled < length;) filled += bytes.write(sentence(random), filled);
    this.text = bytes.toString('latin1');
  }

  cut(random: Random, shortest: number, longest: number): string {
    const length = random.between(shortest, longest);
    const start = random.between(0, this.text.length - length);
    return this.text.slice(start, start + length);
  }
}

/** Writes two words over a comment at random places, in order, keeping its length. */
export function overlay(random: Random, comment: string, first: string, second: string): string {
  const slack = comment.length - first.length - second.length;
  const gap = random.between(0, slack);
  const firstStart = random.between(0, slack - gap);
  const secondStart = firstStart + first.length + gap;
  return (
    comment.slice(0, firstStart) +
    first +
    comment.slice(firstStart + first.length, secondStart) +
    second +
    comment.slice(secondStart + second.length)
  );
}
