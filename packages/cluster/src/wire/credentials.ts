import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync, linkSync, rmSync, writeFileSync } from 'node:fs';
import { InputError, readTextFile } from '@floe/machine';

const SECRET_LIMIT_BYTES = 2 ** 20;

/** What a process shows and trusts. With a certificate and key, it listens with TLS. */
export interface Credentials {
  token: string;
  cert?: string | undefined;
  key?: string | undefined;
  ca?: string | undefined;
}

export const newToken = (): string => randomBytes(32).toString('base64url');

const digest = (text: string) => createHash('sha256').update(text).digest();

/** Takes a time that says nothing of how near a guess came. */
export const isSameSecret = (guess: string, secret: string): boolean =>
  timingSafeEqual(digest(guess), digest(secret));

/** From `FLOE_TOKEN`, or else the file `FLOE_TOKEN_FILE` if it exists. */
export function tokenFromEnvironment(): string | undefined {
  const { FLOE_TOKEN: given, FLOE_TOKEN_FILE: file } = process.env;
  if (!given && !(file && existsSync(file))) return undefined;
  const token = (given || readTextFile(file!, SECRET_LIMIT_BYTES)).trim();
  if (/^[!-~]{1,1024}$/.test(token)) return token;
  throw new InputError(
    `${given ? 'FLOE_TOKEN' : file}: a token is 1 to 1024 ASCII characters, with no spaces`,
  );
}

/** The file appears whole, so a daemon that is waiting for it never reads half a token. */
export function createTokenFile(path: string): string {
  const token = newToken();
  const partial = `${path}.${process.pid}`;
  try {
    writeFileSync(partial, `${token}\n`, { mode: 0o600, flag: 'wx' });
    linkSync(partial, path);
  } catch (error) {
    throw new InputError(
      `cannot write a token to ${path} (${(error as NodeJS.ErrnoException).code})`,
    );
  } finally {
    rmSync(partial, { force: true });
  }
  return token;
}

/** From the PEM files that `FLOE_TLS_CERT`, `FLOE_TLS_KEY` and `FLOE_TLS_CA` name. */
export function tlsFromEnvironment(): Omit<Credentials, 'token'> {
  const [cert, key, ca] = ['CERT', 'KEY', 'CA'].map((part) => {
    const path = process.env[`FLOE_TLS_${part}`];
    return path ? readTextFile(path, SECRET_LIMIT_BYTES) : undefined;
  });
  if (!cert !== !key) throw new InputError('FLOE_TLS_CERT and FLOE_TLS_KEY must be set together');
  return { cert, key, ca };
}
