import { type ExtraCheck, readExtraChecks } from '../parser/plpgsql/extra-checks.ts';
import { booleanSetting, choiceSetting, invalidValue, type Setting } from './declaration.ts';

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

function extraChecks(name: string, description: string): Setting<readonly ExtraCheck[]> {
  const check = (text: string) => {
    if (readExtraChecks(text)) return text;
    throw invalidValue(name, text);
  };
  return {
    name,
    description,
    initial: 'none',
    list: 'words',
    check,
    read: (text) => readExtraChecks(text) ?? [],
  };
}

export const extraErrors = extraChecks(
  'plpgsql.extra_errors',
  'The doubtful constructs that are errors.',
);
export const extraWarnings = extraChecks(
  'plpgsql.extra_warnings',
  'The doubtful constructs that give warnings.',
);

export const routineSettings: readonly Setting[] = [
  variableConflict,
  checkAsserts,
  printStrictParameters,
  extraErrors,
  extraWarnings,
];
