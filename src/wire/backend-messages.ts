/** Encodes the messages that the server sends, but for rows (`data-row.ts`). */
import { Writer } from 'pg-protocol/dist/buffer-writer.js';
import type { ResultColumn } from '../binder/bound-statement.ts';
import type { ErrorReport } from '../errors/sql-error.ts';
import { SQL_STATES } from '../errors/sql-state.ts';
import type { Format } from '../session/portal.ts';
import type { TransactionStatus } from '../session/transaction-control.ts';
import { definitionOf } from '../types/registry.ts';
import { baseTypeOf } from '../types/sql-type.ts';

export type Severity = 'FATAL' | 'ERROR' | 'WARNING' | 'NOTICE' | 'INFO' | 'LOG' | 'DEBUG';

function message(type: string, fields = new Writer(8)): Buffer {
  return fields.flush(type.charCodeAt(0));
}

export const PARSE_COMPLETE = message('1');
export const BIND_COMPLETE = message('2');
export const CLOSE_COMPLETE = message('3');
export const NO_DATA = message('n');
export const EMPTY_QUERY = message('I');
export const PORTAL_SUSPENDED = message('s');
export const COPY_DONE = message('c');

/** The answers to a request for encryption are single bytes. */
export const ENCRYPTION_ACCEPTED = Buffer.from('S');
export const ENCRYPTION_REFUSED = Buffer.from('N');

export const READY_FOR_QUERY: Readonly<Record<TransactionStatus, Buffer>> = {
  idle: message('Z', new Writer().addString('I')),
  block: message('Z', new Writer().addString('T')),
  failed: message('Z', new Writer().addString('E')),
};

export const AUTHENTICATION_OK = message('R', new Writer().addInt32(0));

export function authenticationSasl(mechanism: string): Buffer {
  return message('R', new Writer().addInt32(10).addCString(mechanism).addCString(''));
}

export function authenticationSaslContinue(challenge: string): Buffer {
  return message('R', new Writer().addInt32(11).addString(challenge));
}

export function authenticationSaslFinal(signature: string): Buffer {
  return message('R', new Writer().addInt32(12).addString(signature));
}

const PROTOCOL_3_0 = 3 << 16;

export function negotiateProtocolVersion(unknownOptions: readonly string[]): Buffer {
  const fields = new Writer().addInt32(PROTOCOL_3_0).addInt32(unknownOptions.length);
  for (const option of unknownOptions) fields.addCString(option);
  return message('v', fields);
}

export function backendKeyData(processId: number, secretKey: number): Buffer {
  return message('K', new Writer().addInt32(processId).addInt32(secretKey));
}

export function parameterStatus(name: string, value: string): Buffer {
  return message('S', new Writer().addCString(name).addCString(value));
}

export function commandComplete(tag: string): Buffer {
  return message('C', new Writer(32).addCString(tag));
}

export function parameterDescription(oids: readonly number[]): Buffer {
  const fields = new Writer().addInt16(oids.length);
  for (const oid of oids) fields.addInt32(oid);
  return message('t', fields);
}

export function rowDescription(
  columns: readonly ResultColumn[],
  formats: readonly Format[] = [],
): Buffer {
  const fields = new Writer().addInt16(columns.length);
  columns.forEach(({ name, type: own, tableOid, columnNumber }, index) => {
    const type = baseTypeOf(own);
    fields.addCString(name).addInt32(tableOid).addInt16(columnNumber);
    fields.addInt32(type.oid).addInt16(definitionOf(type).length).addInt32(type.modifier);
    fields.addInt16(formats[index] === 'binary' ? 1 : 0);
  });
  return message('T', fields);
}

/** The zero byte and the zero for each field say that the data is text. */
export function copyResponse(direction: 'in' | 'out', fieldCount: number): Buffer {
  const fields = new Writer().add(Buffer.of(0)).addInt16(fieldCount);
  return message(direction === 'in' ? 'G' : 'H', fields.add(Buffer.alloc(2 * fieldCount)));
}

/** An ErrorResponse or a NoticeResponse. `source` is the text that its location is in. */
export function report(severity: Severity, reported: ErrorReport, source?: string): Buffer {
  const { location, detail, hint, where, schema, table, column, constraint, routine } =
    reported.fields;
  const { code, dataType, internalQuery, internalLocation } = reported.fields;
  const located = location !== undefined && location >= 0 && source !== undefined;
  const values = {
    S: severity,
    V: severity,
    C: code ?? SQL_STATES[reported.condition],
    M: reported.message,
    D: detail,
    H: hint,
    P: located ? String(characterPosition(source, location)) : undefined,
    p: internalQuery && String(characterPosition(internalQuery, internalLocation ?? 0)),
    q: internalQuery,
    W: where,
    s: schema,
    t: table,
    c: column,
    d: dataType,
    n: constraint,
    R: routine,
  };
  const fields = new Writer();
  for (const [letter, value] of Object.entries(values)) {
    // A zero byte in a quoted value would end the field, and the rest would pass for other fields.
    if (value !== undefined) fields.addString(letter).addCString(value.replaceAll('\0', '\\0'));
  }
  return message(severity === 'FATAL' || severity === 'ERROR' ? 'E' : 'N', fields.addCString(''));
}

/** Clients count characters from 1, where the parser counts bytes from 0. */
function characterPosition(source: string, byteOffset: number): number {
  const before = Buffer.from(source).subarray(0, byteOffset);
  return before.reduce((count, byte) => ((byte & 0xc0) === 0x80 ? count : count + 1), 1);
}
