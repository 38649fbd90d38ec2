import type { Catalog } from '../catalog/catalog.ts';
import { typeWithOid } from '../catalog/types.ts';
import { SqlError, unsupported } from '../errors/sql-error.ts';
import type { Parameter } from '../plan/expression.ts';
import { describeType, findTypeByOid } from '../types/registry.ts';
import { isBuiltInOid, type SqlType, sqlType, TypeOid } from '../types/sql-type.ts';

/** The protocol counts parameters in 16 bits. */
const MAXIMUM_PARAMETERS = 65535;

/** A parameter with no declared type takes the first type that it is coerced to. */
export class Parameters {
  private readonly types: (SqlType | undefined)[];
  /** Uses that nothing has given a type yet, with their locations. */
  private readonly untyped = new Map<Parameter, number | undefined>();

  constructor(
    private readonly declared: readonly number[] | undefined,
    catalog: Catalog,
  ) {
    this.types = (declared ?? []).map((oid) =>
      oid === 0 || oid === TypeOid.unknown
        ? undefined
        : (typeWithOid(catalog, oid) ?? sqlType(oid)),
    );
  }

  /** Final once the whole statement is bound. */
  get count(): number {
    return this.types.length;
  }

  /** One more parameter, for a routine's variable. */
  add(type: SqlType): void {
    this.types.push(type);
  }

  use(number: number, location: number | undefined): Parameter {
    if (!this.declared || number < 1 || number > MAXIMUM_PARAMETERS) {
      throw noSuchParameter(number, location);
    }
    const index = number - 1;
    while (this.types.length < number) this.types.push(undefined);
    const type = this.types[index] ?? sqlType(TypeOid.unknown);
    const { oid, shape } = type;
    if (!shape && !findTypeByOid(oid))
      throw unsupported(`a parameter of the type with OID ${oid}`, location);
    const parameter: Parameter = { kind: 'parameter', type, index };
    if (oid === TypeOid.unknown) this.untyped.set(parameter, location);
    return parameter;
  }

  infer(parameter: Parameter, type: SqlType, location: number | undefined): Parameter {
    const { index } = parameter;
    const earlier = this.types[index] ?? type;
    if (earlier.oid !== type.oid) {
      const detail = `${describeType(earlier)} versus ${describeType(type)}`;
      const message = `inconsistent types deduced for parameter $${index + 1}`;
      throw new SqlError('ambiguousParameter', message, { location, detail });
    }
    this.types[index] = type;
    this.untyped.delete(parameter);
    return { kind: 'parameter', type, index };
  }

  /** Every parameter's type, once the whole statement is bound. */
  finish(): number[] {
    for (const [{ index }, location] of this.untyped) {
      if (this.types[index] === undefined) continue;
      throw new SqlError('ambiguousParameter', undetermined(index), { location });
    }
    return this.types.map((type, index) => {
      if (type === undefined) throw new SqlError('indeterminateDatatype', undetermined(index));
      return type.oid;
    });
  }
}

/** The type that a client, or an earlier binding, gave a parameter. It may be gone by now. */
export function parameterType(oid: number, catalog: Catalog): SqlType {
  const type = typeWithOid(catalog, oid);
  if (type) return type;
  if (isBuiltInOid(oid)) throw unsupported(`the type with OID ${oid}`);
  throw new SqlError('undefinedObject', `type with OID ${oid} does not exist`);
}

export function noSuchParameter(number: number, location: number | undefined): SqlError {
  return new SqlError('undefinedParameter', `there is no parameter $${number}`, { location });
}

function undetermined(index: number): string {
  return `could not determine data type of parameter $${index + 1}`;
}
