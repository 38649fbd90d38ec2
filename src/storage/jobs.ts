import { sealRowGroup } from './row-group.ts';

export const storageJobs = { sealRowGroup };

export type StorageJobs = typeof storageJobs;
