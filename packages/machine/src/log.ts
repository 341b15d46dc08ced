import { join } from 'node:path';
import { destination, pino, type Logger } from 'pino';

export type Log = Logger;

const STANDARD_OUTPUT = 1;

/** A process's log, one JSON object a line, in a file or on standard output. It is written at once, so a kill loses none of it. */
export function openLog(name: string, folder?: string): Log {
  return pino(
    { base: { name, pid: process.pid } },
    destination({ dest: folder ? join(folder, `${name}.log`) : STANDARD_OUTPUT, sync: true }),
  );
}
