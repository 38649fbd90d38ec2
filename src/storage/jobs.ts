import { packRowGroup } from './groups/packing.ts';
import { sealRowGroup } from './row-group.ts';

export const storageJobs = { sealRowGroup, packRowGroup };

export type StorageJobs = typeof storageJobs;
