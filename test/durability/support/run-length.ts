/** `npm run test:crash` runs these tests at length. `CRASH_SEED` repeats or varies a run. */
export const isLongRun = import.meta.env.MODE === 'long';
export const SEED = Number(process.env.CRASH_SEED ?? 1);
export const TIME_LIMIT = isLongRun ? 3_600_000 : 120_000;
