import { getSystemErrorMap } from 'node:util';
import { SqlError } from '../../errors/sql-error.ts';
import type { Condition } from '../../errors/sql-state.ts';

const CONDITIONS: Readonly<Record<string, Condition>> = {
  ENOSPC: 'diskFull',
  EDQUOT: 'diskFull',
  ENOENT: 'undefinedFile',
  EEXIST: 'duplicateFile',
};

/** The system's name for a failure, such as `ENOSPC`. */
export function systemCodeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : String(error);
}

/** `action` completes "could not", as in `write to file`. */
export function diskError(action: string, path: string, code: string): SqlError {
  const reason = [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1] ?? code;
  const condition = CONDITIONS[code] ?? 'ioError';
  const fields = condition === 'diskFull' ? { hint: 'Check free disk space.' } : {};
  return new SqlError(condition, `could not ${action} "${path}": ${reason}`, fields);
}

export function isMissingFile(error: unknown): boolean {
  return error instanceof SqlError && error.condition === 'undefinedFile';
}

/** `fault` completes "file ... is corrupt:". */
export function corruptFile(path: string, fault: string): SqlError {
  return new SqlError('dataCorrupted', `file "${path}" is corrupt: ${fault}`, {
    hint: 'Restore the data directory from a backup.',
  });
}
