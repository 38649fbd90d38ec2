import type { TypeDefinition } from '../definition.ts';

export const datetimeTypes: readonly TypeDefinition[] = [];
