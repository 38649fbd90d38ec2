/** The server's side of SCRAM-SHA-256 (RFC 5802 and RFC 7677), without channel binding. */
import { createHash, createHmac, pbkdf2Sync, randomBytes, timingSafeEqual } from 'node:crypto';
import { protocolViolation } from './message-reader.ts';

export const SCRAM_MECHANISM = 'SCRAM-SHA-256';

const ITERATIONS = 4096;

/** What is kept in place of a password. */
export interface Verifier {
  readonly salt: Buffer;
  readonly keys: readonly { readonly stored: Buffer; readonly server: Buffer }[];
}

function hmac(key: Buffer, text: string): Buffer {
  return createHmac('sha256', key).update(text, 'latin1').digest();
}

function hash(bytes: Uint8Array): Buffer {
  return createHash('sha256').update(bytes).digest();
}

/** The mapping and normalising steps of SASLprep (RFC 4013). */
function prepare(password: string): string {
  return password
    .replace(/[\u00a0\u1680\u2000-\u200b\u202f\u205f\u3000]/g, ' ')
    .replace(/[\u00ad\u1806\u2060\ufeff]|\u034f|[\u180b-\u180d]|\u200c|\u200d|[\ufe00-\ufe0f]/g, '')
    .normalize('NFKC');
}

/** Clients send a password that SASLprep prohibits as it is, so both spellings are kept. */
export function createVerifier(password: string, salt = randomBytes(16)): Verifier {
  const keys = [...new Set([prepare(password), password])].map((spelling) => {
    const salted = pbkdf2Sync(spelling, salt, ITERATIONS, 32, 'sha256');
    return { stored: hash(hmac(salted, 'Client Key')), server: hmac(salted, 'Server Key') };
  });
  return { salt, keys };
}

const CLIENT_FIRST = /^([ny],,)(n=[^,]*,r=([\x21-\x2b\x2d-\x7e]+)(?:,.*)?)$/s;
const CLIENT_FINAL = /^(c=([^,]*),r=([^,]*)(?:,.*)?),p=([A-Za-z0-9+/]{43}=)$/s;

export interface ScramExchange {
  readonly challenge: string;
  /** The server's signature, or undefined when the password is wrong. */
  verify(clientFinal: Buffer): string | undefined;
}

export function startScram(
  { salt, keys }: Verifier,
  clientFirst: Buffer,
  serverNonce = randomBytes(18).toString('base64'),
): ScramExchange {
  const [, header, firstBare, clientNonce] = match(CLIENT_FIRST, clientFirst);
  const nonce = clientNonce + serverNonce;
  const challenge = `r=${nonce},s=${salt.toString('base64')},i=${ITERATIONS}`;

  function verify(clientFinal: Buffer): string | undefined {
    const [, withoutProof, binding, echoedNonce, proof] = match(CLIENT_FINAL, clientFinal);
    if (binding !== btoa(header) || echoedNonce !== nonce) {
      throw protocolViolation('invalid SCRAM response');
    }
    const transcript = `${firstBare},${challenge},${withoutProof}`;
    const proven = keys.find(({ stored }) => {
      const signature = hmac(stored, transcript);
      const clientKey = Buffer.from(proof, 'base64').map((byte, index) => byte ^ signature[index]);
      return timingSafeEqual(hash(clientKey), stored);
    });
    return proven && `v=${hmac(proven.server, transcript).toString('base64')}`;
  }

  return { challenge, verify };
}

function match(pattern: RegExp, message: Buffer): string[] {
  const parts = pattern.exec(message.toString('latin1'));
  if (!parts) throw protocolViolation('malformed SCRAM message');
  return parts;
}
