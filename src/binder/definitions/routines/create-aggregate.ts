import type { DefElem, DefineStmt, Node, TypeName } from 'libpg-query';
import type {
  AggregateSteps,
  RoutineParameter,
  SupportFunction,
  UserAggregate,
} from '../../../catalog/routines.ts';
import { isInput, isOutput } from '../../../catalog/routines.ts';
import { SqlError, unsupported } from '../../../errors/sql-error.ts';
import { itemsOf, namesOf, unwrap } from '../../../parser/nodes.ts';
import { parseValue } from '../../../types/registry.ts';
import { type SqlType, TypeOid } from '../../../types/sql-type.ts';
import { typeNameOf } from '../../resolution/coercion.ts';
import { isPolymorphic } from '../../routines/instance.ts';
import { inputTypes } from '../../routines/lookup.ts';
import { isPseudoType } from '../../routines/plpgsql-body.ts';
import type { Draft } from '../draft.ts';
import { parallelSafety } from './attributes.ts';
import { addRoutine, placeRoutine } from './create.ts';
import { bindParameters, checkDeducible, invalidDefinition, signatureType } from './signature.ts';
import { findSupport, isRelabelling, type Support } from './support-functions.ts';

/** Those that only tune PostgreSQL's own execution are checked no further. */
const OPTIONS = new Set(
  `basetype sfunc stype sspace finalfunc finalfunc_extra finalfunc_modify combinefunc initcond msfunc
   minvfunc mstype msspace mfinalfunc mfinalfunc_extra mfinalfunc_modify minitcond sortop parallel`.split(
    /\s+/,
  ),
);

type Options = ReadonlyMap<string, DefElem>;

export function createAggregate(syntax: DefineStmt, draft: Draft): void {
  const place = placeRoutine(syntax.defnames, draft);
  if (isOrderedSet(syntax)) throw unsupported("a user's ordered-set aggregate");
  const options = optionsOf(syntax, draft);
  for (const name of ['stype', 'sfunc']) {
    if (!options.has(name)) throw invalidDefinition(`aggregate ${name} must be specified`);
  }
  const parameters = parametersOf(syntax, options, draft);
  const { result, ...steps } = bindSteps('', options, parameters, draft);
  checkDeducible(result, parameters, 'result');
  const aggregate: UserAggregate = {
    ...place,
    ...steps,
    oid: 0,
    kind: 'aggregate',
    parameters,
    result,
    parallel: parallelSafety(textOf(options.get('parallel')) ?? 'unsafe'),
    combine: bindCombine(options, steps.state, draft),
    moving: bindMoving(options, parameters, result, draft),
  };
  addRoutine(aggregate, syntax.replace, draft);
}

/** The second item is the number of direct arguments, or -1. */
function isOrderedSet({ oldstyle, args = [] }: DefineStmt): boolean {
  return !oldstyle && (unwrap(args[1], 'Integer').ival ?? 0) >= 0;
}

function optionsOf({ definition = [] }: DefineStmt, draft: Draft): Options {
  const options = new Map<string, DefElem>();
  const isInternal = (it: DefElem) => it.defname === 'stype' && textOf(it) === 'internal';
  const written = definition.map((node) => unwrap(node, 'DefElem'));
  if (written.some(isInternal)) throw unsupported('an aggregate state of type internal');
  for (const option of written) {
    const name = (option.defname ?? '').replace(/^(sfunc|stype|initcond)1$/, '$1');
    checkOption(name, option);
    if (OPTIONS.has(name)) options.set(name, option);
    else draft.warn(new SqlError('syntaxError', `aggregate attribute "${name}" not recognized`));
  }
  return options;
}

function checkOption(name: string, option: DefElem): void {
  if (name === 'serialfunc' || name === 'deserialfunc') {
    throw invalidDefinition(
      'serialization functions may be specified only when the aggregate transition data type is internal',
    );
  }
  if (name === 'hypothetical')
    throw invalidDefinition('only ordered-set aggregates can be hypothetical');
  if (
    !name.endsWith('func_modify') ||
    /^(read_only|shareable|read_write)$/.test(textOf(option) ?? '')
  )
    return;
  throw new SqlError(
    'syntaxError',
    `parameter "${name}" must be READ_ONLY, SHAREABLE, or READ_WRITE`,
  );
}

function typeNameIn({ arg, defname }: DefElem): TypeName {
  if (arg && 'TypeName' in arg) return arg.TypeName;
  if (arg && 'String' in arg) return { names: [arg] };
  throw new SqlError('syntaxError', `argument of ${defname} must be a name`);
}

function textOf(option: DefElem | undefined): string | undefined {
  const node: Node | undefined = option?.arg;
  if (!option || !node) return option && 'true';
  if ('Integer' in node) return String(node.Integer.ival ?? 0);
  return 'Float' in node ? node.Float.fval : namesOf(typeNameIn(option).names).join('.');
}

function parametersOf(
  { oldstyle, args = [] }: DefineStmt,
  options: Options,
  draft: Draft,
): RoutineParameter[] {
  const base = options.get('basetype');
  if (oldstyle) {
    if (!base) throw invalidDefinition('aggregate input type must be specified');
    if (textOf(base)?.toLowerCase() === 'any') return [];
    return [{ mode: 'in', type: signatureType(typeNameIn(base), draft) }];
  }
  if (base)
    throw invalidDefinition('basetype is redundant with aggregate input type specification');
  return bindParameters(itemsOf(args[0]), 'aggregate', draft).filter(
    (it) => isInput(it) && !isOutput(it),
  );
}

/** `prefix` is `m` for the steps that move a window's frame. */
function bindSteps(
  prefix: '' | 'm',
  options: Options,
  parameters: readonly RoutineParameter[],
  draft: Draft,
): AggregateSteps & { result: SqlType } {
  const option = (name: string) => options.get(prefix + name);
  const types = inputTypes({ parameters });
  const state = stateType(option('stype'), parameters, draft);
  const initial = textOf(option('initcond'));
  if (initial !== undefined && !isPolymorphic(state))
    parseValue(initial, state, draft.statement.context);
  const transition = stateFunction('transition', option('sfunc'), state, types, draft);
  if (
    transition.strict &&
    initial === undefined &&
    !(types.length > 0 && isRelabelling(types[0], state))
  ) {
    throw invalidDefinition(
      'must not omit initial value when transition function is strict and transition type is not compatible with input type',
    );
  }
  const finalTakesArguments = /^(true|on|1)$/i.test(textOf(option('finalfunc_extra')) ?? '');
  const written = option('finalfunc');
  const final =
    written &&
    findSupport(typeNameIn(written), finalTakesArguments ? [state, ...types] : [state], draft);
  if (final?.strict && finalTakesArguments) {
    throw invalidDefinition('final function with extra arguments must not be declared STRICT');
  }
  const result = final?.result ?? state;
  return {
    state,
    initial,
    transition: transition.reference,
    final: final?.reference,
    finalTakesArguments,
    result,
  };
}

function stateType(
  option: DefElem | undefined,
  parameters: readonly RoutineParameter[],
  draft: Draft,
): SqlType {
  const state = signatureType(typeNameIn(option ?? {}), draft);
  if ((isPseudoType(state) && !isPolymorphic(state)) || state.oid === TypeOid.record) {
    throw invalidDefinition(`aggregate transition data type cannot be ${typeNameOf(state)}`);
  }
  checkDeducible(state, parameters, 'transition');
  return state;
}

function bindCombine(options: Options, state: SqlType, draft: Draft): SupportFunction | undefined {
  const option = options.get('combinefunc');
  return option && stateFunction('combine', option, state, [state], draft).reference;
}

function bindMoving(
  options: Options,
  parameters: readonly RoutineParameter[],
  plainResult: SqlType,
  draft: Draft,
): UserAggregate['moving'] {
  if (!options.has('mstype')) {
    const stray = [...options.keys()].find((name) => name.startsWith('m'));
    if (stray) throw invalidDefinition(`aggregate ${stray} must not be specified without mstype`);
    return undefined;
  }
  const missing = ['msfunc', 'minvfunc'].find((name) => !options.has(name));
  if (missing)
    throw invalidDefinition(`aggregate ${missing} must be specified when mstype is specified`);
  const { result, ...steps } = bindSteps('m', options, parameters, draft);
  const [forward, inverse] = ['msfunc', 'minvfunc'].map((name) =>
    stateFunction(
      'inverse transition',
      options.get(name),
      steps.state,
      inputTypes({ parameters }),
      draft,
    ),
  );
  if (forward.strict !== inverse.strict) {
    throw invalidDefinition(
      "strictness of aggregate's forward and inverse transition functions must match",
    );
  }
  if (result.oid === plainResult.oid) return { ...steps, inverse: inverse.reference };
  const [moving, plain] = [result, plainResult].map(typeNameOf);
  throw invalidDefinition(
    `moving-aggregate implementation returns type ${moving}, but plain implementation returns type ${plain}`,
  );
}

function stateFunction(
  role: string,
  option: DefElem | undefined,
  state: SqlType,
  rest: readonly SqlType[],
  draft: Draft,
): Support {
  const support = findSupport(typeNameIn(option ?? {}), [state, ...rest], draft);
  if (support.result.oid === state.oid) return support;
  const message = `return type of ${role} function ${support.name} is not ${typeNameOf(state)}`;
  throw new SqlError('datatypeMismatch', message);
}
