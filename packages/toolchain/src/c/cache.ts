import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const DIGEST_BYTES = 32;
const digestOf = (content: string | Uint8Array) => createHash('sha256').update(content).digest();

/** One thing that the compiler made, kept under all that it was made from. It is only ever a help. */
export class CacheEntry {
  private readonly name: string;

  constructor(...inputs: unknown[]) {
    this.name = digestOf(JSON.stringify(inputs)).toString('hex');
  }

  read(): Uint8Array | undefined {
    try {
      const stored = readFileSync(join(cacheFolder(), this.name));
      const content = stored.subarray(DIGEST_BYTES);
      return digestOf(content).equals(stored.subarray(0, DIGEST_BYTES)) ? content : undefined;
    } catch {
      return undefined;
    }
  }

  write(content: Uint8Array): void {
    try {
      const partial = join(cacheFolder(), `${randomUUID()}.partial`);
      mkdirSync(cacheFolder(), { recursive: true, mode: 0o700 });
      writeFileSync(partial, Buffer.concat([digestOf(content), content]));
      renameSync(partial, join(cacheFolder(), this.name));
    } catch {
      // With nowhere to write, every run compiles.
    }
  }
}

const cacheFolder = () =>
  process.env.FLOE_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'floe');
