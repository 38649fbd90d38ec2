/** The settings that steer planning and execution. None of them changes a query's answer. */
import { optionalRules } from '../optimizer/optional-rules.ts';
import {
  booleanSetting,
  choiceSetting,
  integerSetting,
  invalidValue,
  type Setting,
} from './declaration.ts';
import { BYTES } from './quantity.ts';

/** PostgreSQL's upper bound, which as a default leaves the pool as the only limit. */
export const MOST_WORKERS = 1024;

export const workersPerGather = integerSetting({
  name: 'max_parallel_workers_per_gather',
  description: 'The most workers that one block may use; 0 runs queries sequentially.',
  initial: String(MOST_WORKERS),
  minimum: 0,
  maximum: MOST_WORKERS,
});

export const maxDop = integerSetting({
  name: 'midas.max_dop',
  description: "The upper limit of any block's degree of parallelism.",
  initial: String(MOST_WORKERS),
  minimum: 0,
  maximum: MOST_WORKERS,
});

export const forceParallel = booleanSetting({
  name: 'midas.force_parallel',
  description: "Parallelises queries even where it doesn't pay.",
  initial: 'off',
});

export const costModel = choiceSetting({
  name: 'midas.cost_model',
  description: 'The cost model by which Model-M orders joins.',
  initial: 'quasi_parallel',
  choices: ['quasi_parallel', 'sequential'],
});

export const topazPhases = integerSetting({
  name: 'midas.topaz_phases',
  description: 'The phase after which TOPAZ stops.',
  initial: '4',
  minimum: 1,
  maximum: 4,
});

export const parprune = booleanSetting({
  name: 'midas.parprune',
  description: "Prunes TOPAZ's search with ParPrune.",
  initial: 'on',
});

export const tableScans = booleanSetting({
  name: 'enable_seqscan',
  description: 'Lets the planner scan a whole table where an index could serve.',
  initial: 'on',
});

export const indexScans = booleanSetting({
  name: 'enable_indexscan',
  description: 'Lets the planner use indexes.',
  initial: 'on',
});

export const hashJoins = booleanSetting({
  name: 'enable_hashjoin',
  description: 'Lets the planner use a hash join where another method could serve.',
  initial: 'on',
});

export const mergeJoins = booleanSetting({
  name: 'enable_mergejoin',
  description: 'Lets the planner use merge joins.',
  initial: 'on',
});

export const indexJoins = booleanSetting({
  name: 'enable_nestloop',
  description: "Lets the planner join by looking rows up in a table's index.",
  initial: 'on',
});

export const riverBuffer = integerSetting({
  name: 'midas.river_buffer',
  description: 'How much a task collects before it hands rows to a streaming river.',
  initial: '512kB',
  minimum: 16,
  maximum: 2 ** 26,
  units: BYTES,
});

export const riverFlow = choiceSetting({
  name: 'midas.river_flow',
  description: "What a river's senders do when its receiver falls behind.",
  initial: 'auto',
  choices: ['auto', 'wait', 'writeout', 'nobuf'],
});

function ruleNames(list: string): string[] {
  return list.trim() === '' ? [] : list.split(',').map((name) => name.trim());
}

export const disabledRules: Setting<ReadonlySet<string> | undefined> = {
  name: 'midas.disabled_rules',
  description: "The optimiser's rules that must not be applied, with commas between their names.",
  initial: '',
  check(text) {
    const known = optionalRules();
    const unknown = ruleNames(text).find((name) => !known.has(name));
    if (unknown === undefined) return text;
    const detail = `There is no rule "${unknown}" that can be switched off.`;
    throw invalidValue(this.name, text, {
      detail,
      hint: `The rules are: ${[...known].join(', ')}.`,
    });
  },
  read: (text) => (text.trim() === '' ? undefined : new Set(ruleNames(text))),
};

export const kernels = booleanSetting({
  name: 'midas.kernels',
  description: 'Runs expressions as WebAssembly kernels, not their scalar implementations.',
  initial: 'on',
});

export const planningSettings: readonly Setting[] = [
  workersPerGather,
  maxDop,
  forceParallel,
  costModel,
  topazPhases,
  parprune,
  tableScans,
  indexScans,
  hashJoins,
  mergeJoins,
  indexJoins,
  riverBuffer,
  riverFlow,
  disabledRules,
  kernels,
];
