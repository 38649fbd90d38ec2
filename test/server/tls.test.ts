import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serialize } from 'pg-protocol';
import { afterAll, expect, test } from 'vitest';
import { createCertificate } from '../support/certificate.ts';
import { RawClient } from '../support/raw-client.ts';
import { rowsOf, useServer } from '../support/server.ts';

const { cert, key } = createCertificate();
const folder = mkdtempSync(join(tmpdir(), 'midas-tls-'));
const [tlsCert, tlsKey] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
writeFileSync(tlsCert, cert);
writeFileSync(tlsKey, key);
afterAll(() => rmSync(folder, { recursive: true }));

const password = 'secret';
const server = useServer({ tlsCert, tlsKey, password });

test('a client that verifies the certificate gets a large result', async () => {
  const client = await server.connect({ password, ssl: { ca: cert, servername: 'localhost' } });
  expect(client.connection.stream.authorized).toBe(true);
  expect(await rowsOf(client, 'SELECT * FROM generate_series(1, 50000)')).toHaveLength(50_000);
});

test('a client that breaks off the handshake harms nobody', async () => {
  await expect(server.connect({ password, ssl: true })).rejects.toThrow('self-signed');
  expect(await rowsOf(await server.connect({ password }), 'SELECT 1')).toEqual(['1']);
});

test('plain bytes behind the request are refused', async () => {
  const client = new RawClient(await RawClient.socketTo(server.url));
  const answers = await client.exchange(
    serialize.requestSsl(),
    serialize.startup({ user: 'postgres' }),
  );
  expect(answers).toEqual(['error 08P01', 'closed']);
});
