/** The settings that steer planning and execution. None of them changes a query's answer. */
import { booleanSetting, choiceSetting, integerSetting, type Setting } from './declaration.ts';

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
  kernels,
];
