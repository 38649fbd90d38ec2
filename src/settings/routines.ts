import { booleanSetting, choiceSetting, type Setting } from './declaration.ts';

export const variableConflict = choiceSetting({
  name: 'plpgsql.variable_conflict',
  description: 'What a name means that is both a PL/pgSQL variable and a column.',
  initial: 'error',
  choices: ['error', 'use_variable', 'use_column'],
});

export const checkAsserts = booleanSetting({
  name: 'plpgsql.check_asserts',
  description: 'Runs ASSERT statements.',
  initial: 'on',
});

export const printStrictParameters = booleanSetting({
  name: 'plpgsql.print_strict_params',
  description: "Lists a query's parameters when INTO STRICT fails.",
  initial: 'off',
});

export const routineSettings: readonly Setting[] = [
  variableConflict,
  checkAsserts,
  printStrictParameters,
];
