/**
 * PostgreSQL's settings that tune its own planner, memory and compiler. Scripts and tools set them as
 * a matter of course, and none can change an answer, so Midas checks and keeps them, and no more.
 */
import {
  booleanSetting,
  choiceSetting,
  integerSetting,
  realSetting,
  type Setting,
} from './declaration.ts';
import { BLOCKS, KILOBYTES, type Units } from './quantity.ts';

const description = 'Tunes PostgreSQL, and has no effect on Midas.';
const MOST = 2 ** 31 - 1;

const words = (text: string) => text.trim().split(/\s+/);

const switches = (initial: string, names: string) =>
  words(names).map((name) => booleanSetting({ name, description, initial }));

function integers(minimum: number, initials: Record<string, string>, units?: Units): Setting[] {
  return Object.entries(initials).map(([name, initial]) =>
    integerSetting({ name, description, initial, minimum, maximum: MOST, units }),
  );
}

function reals(minimum: number, initials: Record<string, string>): Setting[] {
  return Object.entries(initials).map(([name, initial]) =>
    realSetting({ name, description, initial, minimum }),
  );
}

const choice = (name: string, choices: string) =>
  choiceSetting({ name, description, initial: words(choices)[0], choices: words(choices) });

export const tuningSettings: readonly Setting[] = [
  ...switches(
    'on',
    `enable_async_append enable_bitmapscan enable_gathermerge enable_hashagg enable_incremental_sort
     enable_indexonlyscan enable_material enable_memoize enable_parallel_append enable_parallel_hash
     enable_partition_pruning enable_sort enable_tidscan geqo parallel_leader_participation`,
  ),
  ...switches('off', 'enable_partitionwise_aggregate enable_partitionwise_join'),
  ...integers(
    64,
    { work_mem: '4MB', maintenance_work_mem: '64MB', max_stack_depth: '2MB' },
    KILOBYTES,
  ),
  ...integers(
    0,
    {
      effective_cache_size: '4GB',
      min_parallel_index_scan_size: '512kB',
      min_parallel_table_scan_size: '8MB',
      temp_buffers: '8MB',
    },
    BLOCKS,
  ),
  ...integers(0, {
    effective_io_concurrency: '1',
    max_parallel_maintenance_workers: '2',
    max_parallel_workers: '8',
  }),
  ...integers(1, {
    default_statistics_target: '100',
    from_collapse_limit: '8',
    geqo_threshold: '12',
    join_collapse_limit: '8',
  }),
  ...reals(0, {
    cpu_index_tuple_cost: '0.005',
    cpu_operator_cost: '0.0025',
    cpu_tuple_cost: '0.01',
    cursor_tuple_fraction: '0.1',
    hash_mem_multiplier: '2',
    parallel_setup_cost: '1000',
    parallel_tuple_cost: '0.1',
    random_page_cost: '4',
    seq_page_cost: '1',
  }),
  ...reals(-1, {
    jit_above_cost: '100000',
    jit_inline_above_cost: '500000',
    jit_optimize_above_cost: '500000',
  }),
  choice('constraint_exclusion', 'partition on off'),
  choice('default_toast_compression', 'pglz lz4'),
  choice('force_parallel_mode', 'off on regress'),
  choice('plan_cache_mode', 'auto force_generic_plan force_custom_plan'),
];
