import { packRowGroup } from './groups/packing.ts';
import { sealRowGroup } from './groups/row-group.ts';
import type { IndexJobs } from './indexes/jobs.ts';
import { analyzeSegments } from './statistics/analysis.ts';
import { rewriteSegments } from './tables/rewrite.ts';

export const storageJobs = { sealRowGroup, packRowGroup, rewriteSegments, analyzeSegments };

export type StorageJobs = typeof storageJobs & IndexJobs;
