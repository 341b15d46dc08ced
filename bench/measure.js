import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a script in a process of its own, and returns the JSON that it prints. */
export function script(path, ...words) {
  const options = {
    cwd: import.meta.dirname,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  };
  return JSON.parse(execFileSync(process.execPath, [path, ...words.map(String)], options));
}

/** Runs the real command. It throws unless the run passes. */
export function floe(program, flags, params = {}) {
  const words = (values) =>
    Object.entries(values).flatMap(([name, value]) =>
      [value].flat().flatMap((each) => [`--${name}`, each]),
    );
  const out = mkdtempSync(join(tmpdir(), 'floe-bench-'));
  try {
    return script(
      '../bin/floe.js',
      'run',
      program,
      '--json',
      ...words({ ...flags, out }),
      '--',
      ...words(params),
    );
  } finally {
    rmSync(out, { recursive: true });
  }
}
