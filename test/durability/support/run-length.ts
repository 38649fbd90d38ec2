/** `npm run test:crash` runs these tests at length. `CRASH_SEED` and `CRASH_ROUNDS` vary a run. */
export const isLongRun = import.meta.env.MODE === 'long';
export const SEED = Number(process.env.CRASH_SEED ?? 1);
export const ROUNDS = Number(process.env.CRASH_ROUNDS ?? (isLongRun ? 200 : 3));
export const TIME_LIMIT = isLongRun ? 3_600_000 : 120_000;
