/** Installs the package as a user would. It needs git, and the npm registry or npm's cache. */
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { folder, ROOT, start } from '../floe.ts';

const PROGRAM = `import { defineWorkload } from 'floe-dsm';
export default defineWorkload({
  params: { cells: 10 },
  layout: (heap, { cells }) => ({ counts: heap.i32(cells) }),
  run: ({ counts }, cpu) => counts.add(cpu.id, 1),
  verify: (_shared, { cells }, output) => void output.toFixed(cells),
});
`;

async function succeed(cwd, command, ...words) {
  const { status, stdout, stderr } = await start(command, words, { cwd }).ended;
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

async function tarball() {
  const destination = folder();
  await succeed(ROOT, 'npm', 'pack', '--pack-destination', destination);
  return join(destination, readdirSync(destination)[0]);
}

/** A repository with the working tree's files, so that the test sees uncommitted changes too. */
async function repository() {
  const path = folder();
  const files = await succeed(
    ROOT,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  );
  for (const file of files.split('\0').filter(Boolean)) cpSync(join(ROOT, file), join(path, file));
  await succeed(path, 'git', 'init', '--quiet');
  await succeed(path, 'git', 'add', '.');
  await succeed(
    path,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    'commit',
    '-qm',
    'Copy',
  );
  return `git+${pathToFileURL(path)}`;
}

test.each(Object.entries({ tarball, repository }))(
  'installed from a %s, Floe runs and its types work',
  async (_name, source) => {
    const cwd = folder({
      'package.json': '{ "type": "module" }',
      'right.ts': PROGRAM,
      'wrong.ts': PROGRAM.replace('heap.i32', 'heap.f64'),
    });
    await succeed(cwd, 'npm', 'install', '--prefer-offline', await source());
    expect(await succeed(cwd, 'npx', 'floe', 'run', 'fft', '--', '--points', '256')).toMatch(
      /^PASS fft/,
    );
    expect(await succeed(cwd, 'npx', 'floe', 'run', 'right.ts', '--engine', 'sim')).toMatch(
      /^PASS right/,
    );

    const tsc = [
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--noEmit',
      '--module',
      'nodenext',
    ];
    await succeed(cwd, process.execPath, ...tsc, 'right.ts');
    const { stdout } = await start(process.execPath, [...tsc, 'wrong.ts'], { cwd }).ended;
    expect(stdout).toContain("Property 'add' does not exist");
  },
);
