import fc from 'fast-check';
import { serialize } from 'pg-protocol';
import { Parser } from 'pg-protocol/dist/parser.js';
import { describe, expect, test } from 'vitest';
import { SqlError } from '../../src/errors/sql-error.ts';
import { sqlType, TypeOid } from '../../src/types/sql-type.ts';
import * as backend from '../../src/wire/backend-messages.ts';
import { Framer } from '../../src/wire/framer.ts';
import * as frontend from '../../src/wire/frontend-messages.ts';
import { createVerifier, startScram } from '../../src/wire/scram.ts';
import { readStartupRequest } from '../../src/wire/startup-parameters.ts';
import { int32 } from '../support/raw-client.ts';

function framesOf(chunks) {
  const framer = new Framer();
  const frames = [];
  for (const chunk of chunks) {
    framer.push(chunk);
    for (let frame; (frame = framer.next(frontend.sizeLimitOf));) frames.push(frame);
  }
  return frames;
}

function parsed(bytes) {
  const messages = [];
  new Parser().parse(bytes, (message) => messages.push(message));
  return messages[0];
}

describe('framing', () => {
  const messages = [
    serialize.parse({ name: 's', text: "SELECT $1, 'é'", types: [23] }),
    serialize.bind({ portal: 'p', statement: 's', values: ['1', null, Buffer.of(7)] }),
    serialize.execute({ portal: 'p', rows: 5 }),
    serialize.sync(),
  ];
  const stream = Buffer.concat(messages);
  const expected = messages.map((bytes) => ({
    type: bytes.toString('latin1', 0, 1),
    body: bytes.subarray(5),
  }));

  test('a stream may be split at any byte, or at all of them', () => {
    for (let cut = 1; cut < stream.length; cut++) {
      expect(framesOf([stream.subarray(0, cut), stream.subarray(cut)])).toEqual(expected);
    }
    expect(framesOf([...stream].map((byte) => Buffer.of(byte)))).toEqual(expected);
  });

  test("the bodies decode to what pg-protocol's serializer was given", () => {
    const [parse, bind, execute] = expected.map(({ body }) => body);
    expect(frontend.decodeParse(parse)).toEqual({
      name: 's',
      sql: "SELECT $1, 'é'",
      parameterTypes: [23],
    });
    expect(frontend.decodeBind(bind)).toMatchObject({
      portal: 'p',
      statement: 's',
      parameterFormats: ['text', 'text', 'binary'],
      parameters: [Buffer.from('1'), null, Buffer.of(7)],
    });
    expect(frontend.decodeExecute(execute)).toEqual({ portal: 'p', rowLimit: 5 });
  });

  test.each([
    ['Q', 2 ** 30, 'invalid message length'],
    ['S', 20_000, 'invalid message length'],
    ['Q', 3, 'invalid message length'],
    ['Q', -1, 'invalid message length'],
    ['?', 4, 'invalid frontend message type 63'],
  ])('a %s of length %i is refused by its header alone', (type, length, message) => {
    expect(() => framesOf([Buffer.from(type), int32(length)])).toThrow(message);
  });

  test('any bytes decode, or give an error with a SQLSTATE', () => {
    const { decodeBind, decodeParse, decodeExecute, decodeText, decodeOpeningPacket } = frontend;
    const decoders = fc.constantFrom(
      decodeBind,
      decodeParse,
      decodeExecute,
      decodeText,
      decodeOpeningPacket,
    );
    const bodies = fc.array(fc.constantFrom(0, 0, 0, 1, 3, 97, 255), { maxLength: 24 });
    const property = fc.property(decoders, bodies, (decode, body) => {
      try {
        decode(Buffer.from(body));
      } catch (error) {
        expect(error).toBeInstanceOf(SqlError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe('messages to the client', () => {
  test('an error has all its fields, and a position in characters', () => {
    const names = { schema: 's', table: 't', column: 'c', constraint: 'k', routine: 'r' };
    const fields = { detail: 'd', hint: 'h', where: 'w', ...names };
    const error = new SqlError('syntaxError', 'bad', { ...fields, location: 7 });
    const message = parsed(backend.report('ERROR', error, 'é😀 x'));
    expect(message).toMatchObject({
      severity: 'ERROR',
      code: '42601',
      message: 'bad',
      position: '4',
      ...fields,
    });
  });

  test("a zero byte in a message can't forge a field", () => {
    const error = new SqlError('syntaxError', 'a\0C00000');
    expect(parsed(backend.report('ERROR', error))).toMatchObject({
      code: '42601',
      message: 'a\\0C00000',
    });
  });

  test('a row description has origin, type, modifier and format', () => {
    const column = {
      name: 'né',
      type: sqlType(TypeOid.varchar, 14),
      tableOid: 16384,
      columnNumber: 2,
    };
    expect(parsed(backend.rowDescription([column], ['binary'])).fields).toEqual([
      {
        name: 'né',
        tableID: 16384,
        columnID: 2,
        dataTypeID: 1043,
        dataTypeSize: -1,
        dataTypeModifier: 14,
        format: 'binary',
      },
    ]);
  });
});

test('startup options come before named settings, and keep escaped spaces', () => {
  const parameters = { user: 'u', b: '2', options: '-c a=x\\ y  -cb=1 --c-d=e=f', '_pq_.x': '' };
  expect(readStartupRequest(new Map(Object.entries(parameters)))).toEqual({
    user: 'u',
    database: 'u',
    settings: [
      ['a', 'x y'],
      ['b', '1'],
      ['c_d', 'e=f'],
      ['b', '2'],
    ],
    extensions: ['_pq_.x'],
  });
});

test("SCRAM gives RFC 7677's example, and refuses another nonce", () => {
  const verifier = createVerifier('pencil', Buffer.from('W22ZaJ0SNY7soEsUEjb6gQ==', 'base64'));
  const [clientNonce, serverNonce] = ['rOprNGfwEbeRWgbNEkqO', '%hvYDpWUa2RaTCAfuxFIlj)hNlF$k0'];
  const exchange = startScram(verifier, Buffer.from(`n,,n=user,r=${clientNonce}`), serverNonce);
  const final = (nonce) =>
    Buffer.from(`c=biws,r=${nonce},p=dHzbZapWIk4jUhN+Ute9ytag9zjfMHgsqmmiz7AndVQ=`);
  expect(exchange.verify(final(clientNonce + serverNonce))).toBe(
    'v=6rriTRBi23WpRR/wtup+mMhUZUn/dB5nLTJRsjl95G4=',
  );
  expect(() => exchange.verify(final(clientNonce))).toThrow('invalid SCRAM response');
});
