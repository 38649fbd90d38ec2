import { expect, onTestFinished } from 'vitest';
import { TestDatabase } from './fixture.ts';

/** Every test that uses it also checks that closing returns all memory to the budget. */
export function useDatabase(limitBytes?: number): TestDatabase {
  const database = new TestDatabase(limitBytes);
  onTestFinished(async () => expect(await database.close()).toBe(0));
  return database;
}
