/**
 * Builds dist/ from the workspaces. It does nothing if no source has changed, because npm runs it
 * before every `npx floe` in a checkout, and it prints nothing on standard output for that reason.
 */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

const PUBLIC_INTERFACE = 'packages/processor/src/public.ts';
const C_RUNTIME = 'packages/toolchain/runtime';
const PAGES = 'packages/report/browser';
const PROGRAMS = 'packages/workloads/src/programs';

function digestOfSources() {
  const folders = readdirSync('packages').map((name) => join('packages', name, 'src'));
  const sources = [...folders, C_RUNTIME, PAGES].flatMap((folder) => {
    return readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && !entry.name.endsWith('.test.ts'))
      .map((entry) => join(entry.parentPath, entry.name));
  });
  const hash = createHash('sha256');
  for (const file of [
    ...sources.sort(),
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    'scripts/build.js',
    'scripts/constants.js',
  ]) {
    if (existsSync(file)) hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

async function buildInto(outdir) {
  const { build } = await import('esbuild');
  const { restoreConstants } = await import('./constants.js');
  const common = {
    outdir,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    logLevel: 'warning',
  };

  // A run starts dozens of processes, and one file loads several times faster than the hundreds
  // that the libraries have. So all but the native ones are built in, with their licences beside.
  const { metafile } = await build({
    ...common,
    metafile: true,
    entryPoints: {
      cli: 'packages/cli/src/main.ts',
      node: 'packages/cluster/src/daemon/node-main.ts',
      signaller: 'packages/cluster/src/daemon/signaller-main.ts',
      router: 'packages/cluster/src/daemon/router-main.ts',
    },
    external: ['esbuild', 'msgpackr-extract', 'bufferutil', 'utf-8-validate'],
    banner: {
      js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
    },
  });
  const pages = await build({
    ...common,
    metafile: true,
    entryPoints: [
      { in: join(PAGES, 'main.ts'), out: 'report' },
      { in: join(PAGES, 'report.css'), out: 'report' },
      { in: join(PAGES, 'dashboard/main.ts'), out: 'dashboard' },
      { in: join(PAGES, 'dashboard/dashboard.css'), out: 'dashboard' },
    ],
    platform: 'browser',
    format: 'iife',
    target: 'es2022',
    minify: true,
  });
  const inputs = Object.keys({ ...metafile.inputs, ...pages.metafile.inputs });
  writeFileSync(join(outdir, 'THIRD-PARTY-LICENSES.txt'), licencesOf(inputs));

  await build({
    ...common,
    entryPoints: {
      index: PUBLIC_INTERFACE,
      thread: 'packages/processor/src/thread/main.ts',
      inspector: 'packages/toolchain/src/inspector-main.ts',
      compiler: 'packages/toolchain/src/c/compiler-main.ts',
    },
    external: ['@yowasp/clang'],
  });
  for (const name of ['cli', 'node', 'router', 'thread'])
    restoreConstants(join(outdir, `${name}.js`));
  cpSync(C_RUNTIME, join(outdir, 'runtime'), { recursive: true });
  await build({
    ...common,
    outdir: join(outdir, 'workloads'),
    entryPoints: readdirSync(PROGRAMS).map((file) => join(PROGRAMS, file)),
    external: ['floe-dsm'],
  });
  await build({
    ...common,
    entryPoints: {
      litmus: 'packages/verify/src/litmus/program/main.ts',
      miss: 'packages/verify/src/validate/miss-program.ts',
      multicast: 'packages/verify/src/validate/multicast-program.ts',
    },
    external: ['floe-dsm'],
  });

  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = [
    '--ignoreConfig',
    '--declaration',
    '--emitDeclarationOnly',
    '--noCheck',
    '--outDir',
    outdir,
  ];
  execFileSync(process.execPath, [tsc, PUBLIC_INTERFACE, ...flags], { stdio: ['ignore', 2, 2] });
  // The other declarations import public.d.ts by that name.
  writeFileSync(join(outdir, 'index.d.ts'), "export * from './public.js';\n");
}

function licencesOf(inputs) {
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const texts = [...folders].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
  });
  return texts.join(`\n${'-'.repeat(80)}\n`);
}

const STAMP = 'sources.sha256';
const digest = digestOfSources();
if (!existsSync(`dist/${STAMP}`) || readFileSync(`dist/${STAMP}`, 'utf8') !== digest) {
  const fresh = `node_modules/.floe-dist-${process.pid}`;
  await buildInto(fresh);
  writeFileSync(join(fresh, STAMP), digest);
  rmSync('dist', { recursive: true, force: true });
  renameSync(fresh, 'dist');
}
