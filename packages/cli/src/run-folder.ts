import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { InputError, type Result } from '@floe/machine';

const RUNS = 'floe-runs';

/** Where one run leaves its `result.json` and `logs/`. */
export class RunFolder {
  readonly path: string;
  readonly logs: string;
  readonly result: string;

  constructor(chosen: string | undefined, program: string) {
    try {
      this.path = chosen ?? newFolder(program);
      this.logs = join(this.path, 'logs');
      this.result = join(this.path, 'result.json');
      mkdirSync(this.logs, { recursive: true });
      // An earlier run's result must not pass for this one's.
      rmSync(this.result, { force: true });
    } catch (error) {
      throw new InputError(`--out: cannot make the run folder (${(error as Error).message})`);
    }
  }

  save(result: Result): void {
    const partial = `${this.result}.partial`;
    writeFileSync(partial, `${JSON.stringify(result, null, 2)}\n`);
    renameSync(partial, this.result);
  }
}

/** Named for the time and the program. Making it is what claims the name, so runs cannot collide. */
function newFolder(program: string): string {
  const time = new Date().toISOString().slice(0, 19).replaceAll(':', '').replace('T', '-');
  const stem = join(RUNS, `${time}-${parse(program).name.replace(/[^\w.-]/g, '_')}`);
  mkdirSync(RUNS, { recursive: true });
  for (let attempt = 1; ; attempt++) {
    const path = attempt === 1 ? stem : `${stem}-${attempt}`;
    try {
      mkdirSync(path);
      return path;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

/** For the logs of runs that are not kept. A second Ctrl-C exits at once, past any `finally`. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'floe-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
