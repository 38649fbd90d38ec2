/** What `plpgsql.extra_warnings` and `plpgsql.extra_errors` can ask for. */
const EXTRA_CHECKS = ['shadowed_variables', 'too_many_rows', 'strict_multi_assignment'] as const;

export type ExtraCheck = (typeof EXTRA_CHECKS)[number];

/** Gives nothing for text that is no list of them. */
export function readExtraChecks(text: string): readonly ExtraCheck[] | undefined {
  const words = text
    .toLowerCase()
    .split(',')
    .map((word) => word.trim());
  if (words.length === 1 && words[0] === 'all') return EXTRA_CHECKS;
  if (words.length === 1 && ['none', ''].includes(words[0])) return [];
  const checks = words.map((word) => EXTRA_CHECKS.find((check) => check === word));
  return checks.every((check) => check !== undefined) ? checks : undefined;
}
