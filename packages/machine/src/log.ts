import { join } from 'node:path';
import { destination, pino, type Logger } from 'pino';

export type Log = Logger;

/** A process's log, one JSON object a line. It is written at once, so a kill loses none of it. */
export function openLog(name: string, folder: string): Log {
  return pino(
    { base: { name, pid: process.pid } },
    destination({ dest: join(folder, `${name}.log`), sync: true }),
  );
}
