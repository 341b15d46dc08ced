/** Drives the real command. */
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';

export const ROOT = join(import.meta.dirname, '..');
export const FLOE = join(ROOT, 'bin/floe.js');
export const example = (name) => join(ROOT, 'examples', name);
export const program = (name) => join(ROOT, 'test/programs', name);

/** A new folder with these files in it, which goes when the test ends. */
export function folder(files = {}) {
  const path = mkdtempSync(join(tmpdir(), 'floe test '));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return path;
}

/** Splits a string into words. A list is taken as words already, so that paths may hold spaces. */
const wordsOf = (parts) => parts.flatMap((part) => (Array.isArray(part) ? part : part.split(' ')));

/** Compiled programs are kept between test runs, and out of the user's own cache. */
process.env.FLOE_CACHE = join(ROOT, 'node_modules/.cache/floe');

export function start(command, words, { cwd = folder(), env = {}, ...options } = {}) {
  const child = spawn(command, words, { cwd, env: { ...process.env, ...env }, ...options });
  onTestFinished(() => void child.kill('SIGKILL'));
  const run = { child, cwd, stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (run.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (run.stderr += text));
  run.ended = new Promise((resolve) => child.on('close', (status) => resolve({ ...run, status })));
  return run;
}

/** The last part may be options for `start`. */
export function startFloe(...parts) {
  const options = parts.at(-1)?.constructor === Object ? parts.pop() : {};
  return start(process.execPath, [FLOE, ...wordsOf(parts)], options);
}

export const floe = (...parts) => startFloe(...parts).ended;

/** Runs a command with `--json`, and adds what it printed as `result`. */
export async function floeJson(command, ...parts) {
  const run = await floe(command, '--json', ...parts);
  expect(run.stdout, run.stderr).not.toBe('');
  return { ...run, result: JSON.parse(run.stdout) };
}

/** The result of a `floe run` that must pass. */
export async function passing(...parts) {
  const { status, stderr, result } = await floeJson('run', ...parts);
  expect({ status, verdict: result.verdict }, stderr).toEqual({ status: 0, verdict: 'pass' });
  return result;
}

/** The message of a command that must be refused. */
export async function refusal(...parts) {
  const { status, stdout, stderr } = await floe(...parts);
  expect({ status, stdout }, stderr).toEqual({ status: 2, stdout: '' });
  expect(stderr).not.toMatch(/dist[\\/]|node:internal/);
  return stderr;
}

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

export const until = (condition) =>
  expect.poll(condition, { timeout: 100_000, interval: 20 }).toBeTruthy();

/** A process that has ended, but that nobody has reaped, does not count. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
