/** The options of CREATE and ALTER FUNCTION, such as STABLE and SET. */
import type { DefElem, Node } from 'libpg-query';
import type { CallableRoutine, ParallelSafety } from '../../../catalog/routines.ts';
import { required } from '../../../errors/invariant.ts';
import { SqlError, unsupported } from '../../../errors/sql-error.ts';
import { namesOf, unwrap } from '../../../parser/nodes.ts';
import type { Draft } from '../draft.ts';
import { invalidDefinition } from './signature.ts';

const FOR_FUNCTIONS = [
  'volatility',
  'strict',
  'leakproof',
  'cost',
  'rows',
  'support',
  'parallel',
  'window',
];

export function distinctOptions(nodes: readonly Node[] = []): DefElem[] {
  const options = nodes.map((node) => unwrap(node, 'DefElem'));
  const repeated = options.find(
    ({ defname }, at) =>
      defname !== 'set' && options.findIndex((it) => it.defname === defname) < at,
  );
  if (!repeated) return options;
  throw new SqlError('syntaxError', 'conflicting or redundant options', {
    location: repeated.location,
  });
}

export function withAttributes(
  routine: CallableRoutine,
  options: readonly DefElem[],
  draft: Draft,
): CallableRoutine {
  return options.reduce(
    (changed, option) => ({ ...changed, ...changeOf(option, changed, draft) }),
    routine,
  );
}

function changeOf(
  option: DefElem,
  routine: CallableRoutine,
  draft: Draft,
): Partial<CallableRoutine> {
  const { defname = '', arg } = option;
  if (routine.kind === 'procedure' && FOR_FUNCTIONS.includes(defname)) {
    throw invalidDefinition('invalid attribute in procedure definition');
  }
  const [word] = namesOf(arg && [arg]);
  const isOn = arg !== undefined && 'Boolean' in arg && arg.Boolean.boolval === true;
  switch (defname) {
    case 'as':
    case 'language':
      return {};
    case 'volatility':
      return { volatility: word === 'immutable' || word === 'stable' ? word : 'volatile' };
    case 'strict':
      return { strict: isOn };
    case 'security':
      return { securityDefiner: isOn };
    case 'leakproof':
      return { leakproof: isOn };
    case 'cost':
      return { cost: positiveNumber('COST', arg) };
    case 'rows':
      return { rows: rowEstimate(arg, routine) };
    case 'parallel':
      return { parallel: parallelSafety(word) };
    case 'set':
      return { settings: changedSettings(arg, routine, draft) };
    default:
      throw unsupported(`${defname.toUpperCase()} in a function's definition`, option.location);
  }
}

export function parallelSafety(word: string): ParallelSafety {
  if (word === 'safe' || word === 'restricted' || word === 'unsafe') return word;
  throw new SqlError('syntaxError', 'parameter "parallel" must be SAFE, RESTRICTED, or UNSAFE');
}

function positiveNumber(option: string, node: Node | undefined): number {
  const number =
    node && 'Float' in node ? Number(node.Float.fval) : (unwrap(node, 'Integer').ival ?? 0);
  if (number > 0) return number;
  throw new SqlError('invalidParameterValue', `${option} must be positive`);
}

function rowEstimate(node: Node | undefined, { returnsSet }: CallableRoutine): number {
  const rows = positiveNumber('ROWS', node);
  if (returnsSet) return rows;
  const message = 'ROWS is not applicable when function does not return a set';
  throw new SqlError('invalidParameterValue', message);
}

function changedSettings(
  node: Node | undefined,
  { settings }: CallableRoutine,
  { statement }: Draft,
): CallableRoutine['settings'] {
  const clause = unwrap(node, 'VariableSetStmt');
  if (clause.kind === 'VAR_RESET_ALL') return [];
  const [name, value] = required(statement.context.session, 'session').routines.readSetting(clause);
  const others = settings.filter(([other]) => other !== name);
  return value === undefined ? others : [...others, [name, value]];
}
