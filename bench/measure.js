import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const FLOE = join(import.meta.dirname, '../bin/floe.js');

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

let scratch;
/** A path in a folder that lasts as long as this process. */
export function scratchPath(name) {
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), 'floe-bench-'));
    process.on('exit', () => rmSync(scratch, { recursive: true }));
  }
  return join(scratch, name);
}

/** Runs a command in this folder, and returns what it prints. */
export const command = (file, ...words) =>
  execFileSync(file, words.map(String), {
    cwd: import.meta.dirname,
    encoding: 'utf8',
    stdio: 'pipe',
  });

/** Runs a script in a process of its own, and returns the JSON that it prints. */
export const script = (...words) => JSON.parse(command(process.execPath, ...words));

/** Runs the real command. It throws unless the run passes. */
export function floe(program, flags, params = {}) {
  const words = (values) =>
    Object.entries(values).flatMap(([name, value]) =>
      [value].flat().flatMap((each) => [`--${name}`, each]),
    );
  return script(
    FLOE,
    'run',
    program,
    '--json',
    ...words({ ...flags, out: scratchPath('run') }),
    '--',
    ...(Array.isArray(params) ? params : words(params)),
  );
}
