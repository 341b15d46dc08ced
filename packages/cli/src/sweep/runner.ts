import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, readResult, type Result } from '@floe/machine';
import type { PlannedRun } from './plan.ts';

const LONGEST_COMPLAINT = 2000;

/** What became of a run: its result, or why it has none. */
export type Outcome = { result: Result } | { refusal: string };

/** The result that a run has left, unless it must be run again. */
export function savedOutcome(folder: string): Outcome | undefined {
  const path = join(folder, 'result.json');
  try {
    const result = existsSync(path) ? readResult(path) : undefined;
    if (!result || result.error?.kind === 'interrupted') return undefined;
    return { result: { ...result, stdout: '', stderr: '' } };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/**
 * Each run is `floe run` in a process of its own, so that none can harm the next. The child holds a
 * channel to this process, and stops when that closes. There is no outcome if it was interrupted.
 */
export async function runOne(
  run: PlannedRun,
  folder: string,
  signal: AbortSignal,
): Promise<Outcome | undefined> {
  const child = fork(
    process.argv[1]!,
    ['run', ...run.flags, `--out=${folder}`, '--json', '--', ...run.words],
    {
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    },
  );
  let complaint = '';
  child.stderr!.setEncoding('utf8').on('data', (text: string) => {
    complaint = (complaint + text).slice(-LONGEST_COMPLAINT);
  });
  const stop = () => child.kill('SIGINT');
  signal.addEventListener('abort', stop);
  const [status, killer] = (await once(child, 'close')) as [number | null, string | null];
  signal.removeEventListener('abort', stop);
  const saved = savedOutcome(folder);
  if (saved ?? signal.aborted) return saved;
  return {
    refusal:
      complaint.trim().replace(/^floe: /, '') ||
      `floe run ended with ${killer ?? status} and no result`,
  };
}
