import type { TypeDefinition } from './definition.ts';

export const basicTypes: readonly TypeDefinition[] = [];
