/** Runs one of a set of pure functions on the pool. Input and output are plain data. */
export type JobRunner<Jobs extends Record<keyof Jobs, (input: never) => unknown>> = <
  Name extends keyof Jobs,
>(
  name: Name,
  input: Parameters<Jobs[Name]>[0],
) => Promise<ReturnType<Jobs[Name]>>;
