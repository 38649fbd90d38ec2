import { SqlError } from '../errors/sql-error.ts';
import type { CallContext } from '../functions/declaration.ts';
import { compileScalar } from '../plan/evaluate.ts';
import { mayWait, referencedColumns } from '../plan/expression-analysis.ts';
import type { IndexScan } from '../plan/physical.ts';
import { rangeExpressions } from '../plan/physical-structure.ts';
import { conditionsOf, type KeyConditions } from '../storage/indexes/conditions.ts';
import type { IndexScanRequest } from '../storage/indexes/index-scan.ts';
import type { Value } from '../types/value.ts';
import { noOuterValue } from '../workers/runtime.ts';

interface Bindings {
  readonly context: CallContext;
  readonly parameters: readonly Value[];
}

export function indexRequestOf(scan: IndexScan, bindings: Bindings): IndexScanRequest {
  return {
    tableOid: scan.table.oid,
    indexOid: scan.index.oid,
    positions: scan.sources.map(({ position }) => position),
    conditions: () => knownConditions(scan, bindings),
  };
}

/** An error is left for the scan to raise, since it may never run. */
function knownConditions(scan: IndexScan, bindings: Bindings): KeyConditions | undefined {
  const range = rangeExpressions(scan);
  if (referencedColumns(range).length > 0 || range.some(mayWait)) return undefined;
  const scope = {
    context: bindings.context,
    parameters: bindings.parameters,
    column: noOuterValue,
  };
  try {
    return conditionsOf(scan, (expression) => compileScalar(expression, scope)(0));
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}
