import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { InputError, type Result } from '@floe/machine';
import { runReport } from './run-report.ts';

const RUNS = 'floe-runs';
export const REPORT = 'report.html';
export const TRACE = 'trace.json';

/** Where one run leaves its `result.json`, `report.html` and `logs/`. */
export class RunFolder {
  readonly path: string;
  readonly logs: string;
  readonly result: string;

  constructor(chosen: string | undefined, program: string) {
    this.path = claimFolder(chosen, program);
    this.logs = claimFolder(join(this.path, 'logs'), program);
    this.result = join(this.path, 'result.json');
    // An earlier run's files must not pass for this one's.
    for (const file of ['result.json', REPORT, TRACE])
      rmSync(join(this.path, file), { force: true });
  }

  save(result: Result): void {
    saveIn(this.path, 'result.json', `${JSON.stringify(result, null, 2)}\n`);
    saveIn(this.path, REPORT, runReport(result, this.result));
  }
}

/** Makes the folder that `--out` chose, or a new one that is named for its subject. */
export function claimFolder(chosen: string | undefined, subject: string): string {
  try {
    const path = chosen ?? newFolder(subject);
    mkdirSync(path, { recursive: true });
    return path;
  } catch (error) {
    throw new InputError(`--out: cannot make the run folder (${(error as Error).message})`);
  }
}

/** The file appears whole or not at all. Returns its path. */
export function saveIn(folder: string, name: string, text: string): string {
  const path = join(folder, name);
  writeFileSync(`${path}.partial`, text);
  renameSync(`${path}.partial`, path);
  return path;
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
