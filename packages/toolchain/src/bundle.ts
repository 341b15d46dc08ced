import { readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { basename, dirname, extname, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { BuildFailure, Loader, Message, Plugin } from 'esbuild';
import { PROGRAM_URL } from '@floe/processor';
import { ProgramError } from './program-error.ts';
import { insertSafepoints } from './safepoints.ts';

const MAX_BUNDLE_CHARACTERS = 16 * 2 ** 20;
const PUBLIC_INTERFACE = fileURLToPath(new URL('./index.js', import.meta.url));

const LOADERS: Readonly<Record<string, Loader>> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.js': 'js',
  '.mjs': 'js',
  '.cjs': 'js',
  '.json': 'json',
};

export interface Bundle {
  code: string;
  /** Rewrites the bundle's positions in a stack trace as the user's files and lines. */
  translate(text: string): string;
}

/** Decodes one of the user's files, or throws with the reason why it cannot. */
export type ReadSource = (path: string) => string;

/** Makes one module, with safepoints, of a program and all that it imports. */
export async function bundle(file: string, readSource: ReadSource): Promise<Bundle> {
  const { code, map } = await link(resolve(file), readSource);
  if (code.length > MAX_BUNDLE_CHARACTERS) {
    throw new ProgramError(
      `${file}: with its imports it is over the limit of ${MAX_BUNDLE_CHARACTERS / 2 ** 20} MiB`,
    );
  }
  const edited = insertSafepoints(code);
  const translate = (text: string) => {
    if (!text.includes(PROGRAM_URL)) return text;
    const maps = [edited.generateMap({ hires: true }).toString(), map];
    const [toLinked, toSource] = maps.map(
      (json) => new SourceMap(JSON.parse(json) as SourceMapPayload),
    );
    return text.replace(
      new RegExp(`${PROGRAM_URL}:(\\d+):(\\d+)`, 'g'),
      (position, line: string, column: string) => {
        const linked = toLinked!.findEntry(Number(line) - 1, Number(column) - 1);
        const source =
          'originalLine' in linked &&
          toSource!.findEntry(linked.originalLine, linked.originalColumn);
        if (!source || !('originalLine' in source)) return position;
        return `${shortest(decodeURIComponent(source.originalSource))}:${source.originalLine + 1}:${source.originalColumn + 1}`;
      },
    );
  };
  return { code: edited.toString(), translate };
}

async function link(entry: string, readSource: ReadSource): Promise<{ code: string; map: string }> {
  const { build } = await import('esbuild');
  const url = JSON.stringify(pathToFileURL(entry).href);
  try {
    const { outputFiles } = await build({
      entryPoints: [entry],
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      outfile: 'program.js',
      write: false,
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'silent',
      logOverride: { 'import-is-undefined': 'error' },
      plugins: [sources(readSource)],
      // CommonJS packages need a `require` for Node's own modules.
      banner: {
        js: `import{createRequire as __floeRequire}from'node:module';const require=__floeRequire(${url});`,
      },
    });
    const textOf = (ending: string) => outputFiles.find(({ path }) => path.endsWith(ending))!.text;
    return { code: textOf('.js').replace(/^#!.*/, ''), map: textOf('.map') };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    throw new ProgramError(errors.slice(0, 10).map(describe).join('\n'));
  }
}

/** Supplies `floe-dsm` wherever the program is, and reads its files in whatever encoding they have. */
function sources(readSource: ReadSource): Plugin {
  return {
    name: 'floe',
    setup(bundler) {
      bundler.onResolve({ filter: /^floe-dsm$/ }, () => ({ path: PUBLIC_INTERFACE }));
      bundler.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => {
        const loader = LOADERS[extname(path).toLowerCase()];
        if (!loader) return undefined;
        let contents: string;
        try {
          contents = path.includes('node_modules')
            ? readFileSync(path, 'utf8')
            : readSource(shortest(path));
        } catch (error) {
          return { errors: [{ text: (error as Error).message }] };
        }
        if (loader === 'json' || !/import\.meta|__dirname|__filename/.test(contents))
          return { contents, loader };
        const options = {
          loader,
          define: placeOf(path),
          sourcemap: 'inline',
          sourcefile: basename(path),
        } as const;
        // The bundler reports a syntax error better than this step would.
        return bundler.esbuild.transform(contents, options).then(
          ({ code }) => ({ contents: code, loader: 'js' }),
          () => ({ contents, loader }),
        );
      });
    },
  };
}

/** Bundling would lose each module's own place, by which it finds the files beside it. */
function placeOf(path: string): Record<string, string> {
  const [file, folder] = [JSON.stringify(path), JSON.stringify(dirname(path))];
  const url = JSON.stringify(pathToFileURL(path).href);
  return {
    'import.meta.url': url,
    'import.meta.filename': file,
    'import.meta.dirname': folder,
    __filename: file,
    __dirname: folder,
  };
}

function describe({ text, location }: Message): string {
  if (!location) return text;
  const reason = text.replace(/in ".*index\.js" for/, (found) =>
    found.includes('dist') ? 'in "floe-dsm" for' : found,
  );
  return `${shortest(location.file)}:${location.line}:${location.column + 1}: ${reason}`;
}

function shortest(path: string): string {
  const near = relative('', path);
  return near.startsWith('..') ? resolve(path) : near;
}
