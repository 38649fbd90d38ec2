import { generateKeyPairSync, sign } from 'node:crypto';

/** One DER element. */
function element(tag: number, ...contents: (Buffer | string)[]): Buffer {
  const body = Buffer.concat(contents.map((content) => Buffer.from(content)));
  const { length } = body;
  const size =
    length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length];
  return Buffer.concat([Buffer.of(tag, ...size), body]);
}

const sequence = (...contents) => element(0x30, ...contents);
const identifier = (hex) => element(0x06, Buffer.from(hex, 'hex'));

/** A self-signed certificate for `localhost`, made on the spot so that no key is kept in the source. */
export function createCertificate(): { cert: string; key: string } {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const ecdsaWithSha256 = sequence(identifier('2a8648ce3d040302'));
  const name = sequence(element(0x31, sequence(identifier('550403'), element(0x0c, 'localhost'))));
  const validity = sequence(element(0x17, '200101000000Z'), element(0x18, '99991231235959Z'));
  const serialNumber = element(0x02, Buffer.of(1));
  const subjectKey = publicKey.export({ type: 'spki', format: 'der' });
  const signed = sequence(serialNumber, ecdsaWithSha256, name, validity, name, subjectKey);
  const signature = element(0x03, Buffer.of(0), sign('sha256', signed, privateKey));
  const lines = sequence(signed, ecdsaWithSha256, signature)
    .toString('base64')
    .match(/.{1,64}/g);
  return {
    cert: ['-----BEGIN CERTIFICATE-----', ...lines, '-----END CERTIFICATE-----', ''].join('\n'),
    key: String(privateKey.export({ type: 'pkcs8', format: 'pem' })),
  };
}
