import type { FormatContext } from '../types/definition.ts';
import { searchPath, sessionAuthorization } from './connection.ts';
import { byteaOutput, dateStyle, extraFloatDigits, intervalStyle, timeZone } from './formats.ts';
import * as planning from './planning.ts';
import * as routines from './routines.ts';
import type { Settings } from './settings.ts';
import * as transactions from './transactions.ts';

function formatOf(settings: Settings): Omit<FormatContext, 'transactionStart'> {
  return {
    ...settings.get(dateStyle),
    timeZone: settings.get(timeZone),
    intervalStyle: settings.get(intervalStyle),
    extraFloatDigits: settings.get(extraFloatDigits),
    byteaOutput: settings.get(byteaOutput),
  };
}

function plannerOf(settings: Settings) {
  return {
    maxDop: Math.min(settings.get(planning.workersPerGather), settings.get(planning.maxDop)),
    forceParallel: settings.get(planning.forceParallel),
    costModel: settings.get(planning.costModel),
    topazPhases: settings.get(planning.topazPhases),
    parprune: settings.get(planning.parprune),
    riverBuffer: settings.get(planning.riverBuffer),
    riverFlow: settings.get(planning.riverFlow),
    disabledRules: settings.get(planning.disabledRules),
    tableScans: settings.get(planning.tableScans),
    indexScans: settings.get(planning.indexScans),
    hashJoins: settings.get(planning.hashJoins),
    mergeJoins: settings.get(planning.mergeJoins),
    indexJoins: settings.get(planning.indexJoins),
  };
}

function plpgsqlOf(settings: Settings) {
  return {
    conflict: settings.get(routines.variableConflict),
    checksAsserts: settings.get(routines.checkAsserts),
    printsStrictParameters: settings.get(routines.printStrictParameters),
    extraErrors: settings.get(routines.extraErrors),
    extraWarnings: settings.get(routines.extraWarnings),
  };
}

function deriveOptions(settings: Settings) {
  const user = settings.get(sessionAuthorization);
  const format = formatOf(settings);
  const schemas = settings.get(searchPath).map((name) => (name === '$user' ? user : name));
  return {
    format,
    planner: plannerOf(settings),
    plpgsql: plpgsqlOf(settings),
    searchPath: schemas,
    /** Equal where the settings give a statement's names and literals the same meaning. */
    bindingKey: JSON.stringify([user, schemas, format]),
    kernels: settings.get(planning.kernels),
    isolation: settings.get(transactions.isolation),
    readOnly: settings.get(transactions.readOnly),
    deferrable: settings.get(transactions.deferrable),
    synchronousCommit: settings.get(transactions.synchronousCommit) !== 'off',
    statementTimeout: settings.get(transactions.statementTimeout),
    idleInTransactionTimeout: settings.get(transactions.idleInTransactionTimeout),
  };
}

/** What every statement needs of the settings, in the form that the later stages take. */
export type Options = Readonly<ReturnType<typeof deriveOptions>>;

const derived = new WeakMap<object, Options>();

export function optionsOf(settings: Settings): Options {
  let options = derived.get(settings.version);
  if (!options) derived.set(settings.version, (options = deriveOptions(settings)));
  return options;
}
