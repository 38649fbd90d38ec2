const CAPACITY = 32;

/** Remembers the last few compiled patterns, since a query mostly has the same one in every row. */
export function cachePatterns<Compiled>(
  compile: (pattern: string) => Compiled,
): (pattern: string) => Compiled {
  const cache = new Map<string, Compiled>();
  return (pattern) => {
    let compiled = cache.get(pattern);
    if (compiled === undefined) {
      compiled = compile(pattern);
      if (cache.size === CAPACITY) cache.clear();
      cache.set(pattern, compiled);
    }
    return compiled;
  };
}
