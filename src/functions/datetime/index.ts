import type { FunctionFamily } from '../declaration.ts';
import { atTimeZoneFamily } from './at-time-zone.ts';
import { castFamily } from './casts.ts';
import { constructorFamily } from './constructors.ts';
import { extractFamily } from './extract.ts';
import { intervalFamily } from './interval-functions.ts';
import { operatorFamily } from './operators.ts';
import { periodFamily } from './periods.ts';
import { presentFamily } from './present.ts';
import { templateFamily } from './templates/index.ts';
import { truncationFamily } from './truncation.ts';

export const datetimeFamilies: readonly FunctionFamily[] = [
  castFamily,
  operatorFamily,
  extractFamily,
  truncationFamily,
  constructorFamily,
  atTimeZoneFamily,
  presentFamily,
  periodFamily,
  intervalFamily,
  templateFamily,
];
