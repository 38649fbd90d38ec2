/** CALL and DO. */
import type { DoStmt } from 'libpg-query';
import { inlineRoutine } from '../../binder/routines/inline-code.ts';
import type { BoundCall } from '../../binder/routines/procedure-call.ts';
import { isInput } from '../../catalog/routines.ts';
import { compute } from '../../interpreter/computation.ts';
import { type Invocation, invoke } from '../../interpreter/invoke.ts';
import { drive } from '../../interpreter/task.ts';
import { isRecord, type Value } from '../../types/value.ts';
import { type Command, done } from '../command.ts';
import type { Session } from '../session.ts';
import { rowsOfValues } from '../text-rows.ts';

export function callCommand({ routine, operands, columns }: BoundCall, session: Session): Command {
  return {
    columns,
    async run(parameters) {
      const { host } = session.routines;
      const values: Value[] = [];
      for (const [at, operand] of operands.entries()) {
        values.push(
          isInput(routine.parameters[at]) ? await compute(operand, parameters, host) : null,
        );
      }
      const types = operands.map(({ type }) => type);
      const [row] = await runProcedure({ routine, values, types }, session);
      if (!columns) return done('CALL');
      const outputs = isRecord(row) ? row.values : columns.map(() => null);
      return rowsOfValues([outputs], columns, 'CALL', session.services.budget);
    },
  };
}

export function doCommand(syntax: DoStmt, session: Session): Command {
  return {
    async run() {
      session.transaction.snapshot();
      await runProcedure({ routine: inlineRoutine(syntax), values: [], types: [] }, session);
      return done('DO');
    },
  };
}

/** It may end the transaction only if nothing around it counts on that going on. */
async function runProcedure(call: Invocation, { routines: { host }, transaction }: Session) {
  const { settings, securityDefiner } = call.routine;
  const isFree = host.stack.top?.lendsControl ?? !transaction.inBlock;
  const controlsTransaction = isFree && settings.length === 0 && !securityDefiner;
  return drive(invoke({ ...call, controlsTransaction }, host));
}
