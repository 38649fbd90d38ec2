import { advisoryLockFamily } from './advisory-locks.ts';
import { concatenationFamily } from './aggregates/concatenation.ts';
import { extremesFamily } from './aggregates/extremes.ts';
import { orderedSetFamily } from './aggregates/ordered-sets.ts';
import { regressionFamily } from './aggregates/regression.ts';
import { stepFamily } from './aggregates/steps.ts';
import { totalsFamily } from './aggregates/totals.ts';
import { varianceFamily } from './aggregates/variance.ts';
import { catalogTypeFamily } from './catalog-types.ts';
import type { FunctionFamily } from './declaration.ts';
import { cursorFamily } from './cursors.ts';
import { definitionFamily } from './definitions.ts';
import { domainFamily } from './domains.ts';
import { enumFamily } from './enums.ts';
import { inspectionFamily } from './inspection.ts';
import { jsonFamily } from './json/index.ts';
import { mixedOperatorFamily } from './mixed-operators.ts';
import { numberTemplateFamily } from './number-templates/functions.ts';
import { arithmeticFamily } from './numbers/arithmetic.ts';
import { bitFamily } from './numbers/bits.ts';
import { bucketFamily } from './numbers/buckets.ts';
import { numberCastFamily } from './numbers/casts.ts';
import { exactMathematicsFamily } from './numbers/exact-mathematics.ts';
import { floatMathematicsFamily } from './numbers/float-mathematics.ts';
import { seriesFamily } from './numbers/series.ts';
import { trigonometryFamily } from './numbers/trigonometry.ts';
import { likeFamily } from './patterns/like.ts';
import { regexFamily } from './patterns/regex-functions.ts';
import { fieldFamily } from './records/fields.ts';
import { recordImageFamily } from './records/images.ts';
import { rowFamily } from './records/rows.ts';
import { preparedStatementFamily } from './prepared-statements.ts';
import { samplingFamily } from './sampling.ts';
import { sequenceFamily } from './sequences.ts';
import { sessionInformationFamily } from './session-information.ts';
import { singleRowFamily } from './single-row.ts';
import { sleepFamily } from './sleep.ts';
import { binaryFamily } from './strings/binary.ts';
import { bytewiseCaseFamily } from './strings/bytewise-case.ts';
import { stringCastFamily } from './strings/casts.ts';
import { composingFamily } from './strings/composing.ts';
import { editingFamily } from './strings/editing.ts';
import { encodingFamily } from './strings/encodings.ts';
import { measureFamily } from './strings/measures.ts';
import { slicingFamily } from './strings/slicing.ts';
import { unicodeFamily } from './strings/unicode.ts';
import { uuidFamily } from './uuids.ts';
import { windowFamily } from './windows/functions.ts';
import { rangeFamily } from './windows/ranges.ts';

export const basicFamilies: readonly FunctionFamily[] = [
  advisoryLockFamily,
  concatenationFamily,
  extremesFamily,
  orderedSetFamily,
  regressionFamily,
  stepFamily,
  totalsFamily,
  varianceFamily,
  cursorFamily,
  definitionFamily,
  inspectionFamily,
  mixedOperatorFamily,
  numberTemplateFamily,
  arithmeticFamily,
  bitFamily,
  bucketFamily,
  numberCastFamily,
  exactMathematicsFamily,
  floatMathematicsFamily,
  seriesFamily,
  trigonometryFamily,
  likeFamily,
  regexFamily,
  fieldFamily,
  rowFamily,
  recordImageFamily,
  bytewiseCaseFamily,
  domainFamily,
  catalogTypeFamily,
  enumFamily,
  preparedStatementFamily,
  samplingFamily,
  sequenceFamily,
  sessionInformationFamily,
  singleRowFamily,
  sleepFamily,
  jsonFamily,
  uuidFamily,
  binaryFamily,
  stringCastFamily,
  composingFamily,
  editingFamily,
  encodingFamily,
  measureFamily,
  slicingFamily,
  unicodeFamily,
  windowFamily,
  rangeFamily,
];
