import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: (() => void) | undefined;

/**
 * A finished job's frames are freed with one small object. V8 does not count shared memory, so it
 * would see no reason to look for that object, and a daemon would grow by a job's memory each time.
 */
export function collectGarbage(): void {
  if (!collect) setFlagsFromString('--expose-gc');
  collect ??= runInNewContext('gc') as () => void;
  collect();
}
