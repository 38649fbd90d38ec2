/** What join filters save. The search asks for many plans that share subplans, so it remembers. */
import type { Column } from '../../plan/expression.ts';
import { COST } from '../cost/constants.ts';
import type { Step } from '../step.ts';
import { columnsBelow, filterColumns, isStoredIn, passingFraction } from './reach.ts';

/** In nanoseconds: the work that goes with the dropped rows, and that of testing all rows. */
interface Relief {
  readonly thinned: number;
  readonly tests: number;
}

export class FilterSavings {
  private readonly known = new Map<Step, Map<number | string, Relief | undefined>>();

  /** Under the join's probe input, by its own filter. */
  ofJoin(join: Step): number {
    const [probe] = join.inputs;
    const columns = probe.inputs.length > 0 ? filterColumns(join) : undefined;
    return columns ? saving(this.remembered(probe, columns), passingFraction(join)) : 0;
  }

  /** In the subplan, by filters on these columns that let nothing pass. */
  atMost(step: Step, columns: readonly Column[]): number {
    return saving(this.reliefOf(step, columns), 0);
  }

  private remembered(step: Step, columns: readonly Column[]): Relief | undefined {
    let ofStep = this.known.get(step);
    if (!ofStep) this.known.set(step, (ofStep = new Map<number | string, Relief | undefined>()));
    const key = columns.length === 1 ? columns[0].id : columns.map(({ id }) => id).join();
    if (!ofStep.has(key)) ofStep.set(key, this.reliefOf(step, columns));
    return ofStep.get(key);
  }

  private reliefOf(step: Step, columns: readonly Column[]): Relief | undefined {
    const { operator, inputs, volume } = step;
    if (operator.kind === 'table-scan') {
      const tests = volume.rows * COST.probeMiss;
      return isStoredIn(operator, columns) ? { thinned: 0, tests } : undefined;
    }
    const [ofFirst, ofBuild] = columnsBelow(step, columns);
    const first = ofFirst && this.remembered(inputs[0], ofFirst);
    const build = ofBuild && this.remembered(inputs[1], ofBuild);
    if (!first && !build) return undefined;
    // What the step's own filter has saved can't be saved again.
    const passing = first ? passingFraction(step) : 0;
    return {
      thinned:
        (first ? passing * first.thinned + step.work : 0) +
        (build ? build.thinned + step.buildWork : 0),
      tests: passing * (first?.tests ?? 0) + (build?.tests ?? 0),
    };
  }
}

function saving(relief: Relief | undefined, passing: number): number {
  return relief ? Math.max(0, (1 - passing) * relief.thinned - relief.tests) : 0;
}
