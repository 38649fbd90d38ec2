/** The numbers of a sequence, as CREATE SEQUENCE, ALTER SEQUENCE and identity columns set them. */
import type { DefElem } from 'libpg-query';
import type { Sequence } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import { DEFAULT_FORMAT } from '../../types/definition.ts';
import { int8Type } from '../../types/integers.ts';
import { describeType } from '../../types/registry.ts';
import { BIGINT, type SqlType, TypeOid } from '../../types/sql-type.ts';
import type { StatementState } from '../scope.ts';
import { booleanOption, textOption } from '../statements/options.ts';
import { bindTypeName } from '../type-name.ts';

export type SequenceNumbers = Pick<
  Sequence,
  'type' | 'start' | 'increment' | 'minimum' | 'maximum' | 'cycle' | 'cache'
>;

const BITS = new Map<number, bigint>([
  [TypeOid.int2, 16n],
  [TypeOid.int4, 32n],
  [TypeOid.int8, 64n],
]);

export class SequenceOptions {
  private readonly byName = new Map<string, DefElem>();

  /** `columnType` is that of an identity or serial column, which its sequence must have. */
  constructor(
    options: readonly DefElem[],
    private readonly statement: StatementState,
    private readonly columnType?: SqlType,
  ) {
    for (const option of options) {
      const { defname: name = '', location } = option;
      if (this.byName.has(name) || (name === 'as' && columnType)) {
        throw new SqlError('syntaxError', 'conflicting or redundant options', { location });
      }
      this.byName.set(name, option);
    }
  }

  get(name: string): DefElem | undefined {
    return this.byName.get(name);
  }

  /** Whether it says anything but who owns the sequence. */
  get changesNumbers(): boolean {
    const names = [...this.byName.keys()];
    return this.columnType !== undefined || names.some((name) => name !== 'owned_by');
  }

  /** What isn't mentioned stays as in `old`, or else takes its default. */
  numbers(old?: SequenceNumbers): SequenceNumbers {
    const type = this.type() ?? old?.type ?? BIGINT;
    const increment = this.number('increment') ?? old?.increment ?? 1n;
    if (increment === 0n) throw invalid('INCREMENT must not be zero');
    const maximum = this.bound('maximum', type, increment > 0n ? undefined : -1n, old);
    const minimum = this.bound('minimum', type, increment > 0n ? 1n : undefined, old);
    if (minimum >= maximum) {
      throw invalid(`MINVALUE (${minimum}) must be less than MAXVALUE (${maximum})`);
    }
    const start = this.number('start') ?? old?.start ?? (increment > 0n ? minimum : maximum);
    checkWithinBounds('START', start, { minimum, maximum });
    const cache = this.number('cache') ?? old?.cache ?? 1n;
    if (cache <= 0n) throw invalid(`CACHE (${cache}) must be greater than zero`);
    const cycleOption = this.get('cycle');
    const cycle = cycleOption ? booleanOption(cycleOption) : (old?.cycle ?? false);
    return { type, start, increment, minimum, maximum, cycle, cache };
  }

  /** The next value, if the options say RESTART. */
  restart(numbers: SequenceNumbers): bigint | undefined {
    if (!this.get('restart')) return undefined;
    const value = this.number('restart') ?? numbers.start;
    checkWithinBounds('RESTART', value, numbers);
    return value;
  }

  private type(): SqlType | undefined {
    const written = this.get('as')?.arg;
    const type = written
      ? bindTypeName(unwrap(written, 'TypeName'), this.statement)
      : this.columnType;
    if (!type || BITS.has(type.oid)) return type;
    const subject = this.columnType ? 'identity column' : 'sequence';
    throw invalid(`${subject} type must be smallint, integer, or bigint`);
  }

  /** `usual` is the default, where that isn't the type's limit. A limit follows a change of type. */
  private bound(
    end: 'minimum' | 'maximum',
    type: SqlType,
    usual: bigint | undefined,
    old: SequenceNumbers | undefined,
  ): bigint {
    const name = end === 'minimum' ? 'minvalue' : 'maxvalue';
    const limits = limitsOf(type);
    const isTypeGiven = this.columnType !== undefined || this.byName.has('as');
    const followsType = old && isTypeGiven && old[end] === limitsOf(old.type)[end];
    const kept = this.get(name) ? undefined : old?.[end];
    const value = this.number(name) ?? (followsType ? limits[end] : (kept ?? usual ?? limits[end]));
    if (value >= limits.minimum && value <= limits.maximum) return value;
    const subject = `${name.toUpperCase()} (${value})`;
    throw invalid(`${subject} is out of range for sequence data type ${describeType(type)}`);
  }

  private number(name: string): bigint | undefined {
    const option = this.get(name);
    return option?.arg && int8Type.parse(textOption(option), DEFAULT_FORMAT);
  }
}

export function checkWithinBounds(
  what: 'START' | 'RESTART',
  value: bigint,
  { minimum, maximum }: Pick<Sequence, 'minimum' | 'maximum'>,
): void {
  const subject = `${what} value (${value})`;
  if (value < minimum) throw invalid(`${subject} cannot be less than MINVALUE (${minimum})`);
  if (value > maximum) throw invalid(`${subject} cannot be greater than MAXVALUE (${maximum})`);
}

function limitsOf({ oid }: SqlType): { minimum: bigint; maximum: bigint } {
  const half = 1n << ((BITS.get(oid) ?? 64n) - 1n);
  return { minimum: -half, maximum: half - 1n };
}

function invalid(message: string): SqlError {
  return new SqlError('invalidParameterValue', message);
}
