import { setFlagsFromString } from 'node:v8';

/**
 * Every thread compiles its own copy of the hot JavaScript, in the background, on cores that the
 * workers need. These flags halve that work, and keep the collector's helpers off those cores too.
 */
const FLAGS = [
  '--max-inlined-bytecode-size-cumulative=100',
  '--no-use-osr',
  '--no-parallel-scavenge',
];

/** That of Node 20. V8's flags come and go, and others have not been measured. */
const MEASURED_VERSION = '11.3.';

/** For the command alone: a program that embeds a server keeps its own flags. */
export function tuneJavaScriptEngine(): void {
  if (!process.versions.v8.startsWith(MEASURED_VERSION)) return;
  for (const flag of FLAGS) setFlagsFromString(flag);
}
