/** Turns the files and folders that a user names into tests. */
import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { at, formatCount, InputError, readTextFile } from '@floe/machine';
import { allowedStates } from './allowed-states.ts';
import { parseLitmus } from './format/parser.ts';
import { LIMITS, type LitmusTest, type State } from './litmus-test.ts';

export interface LoadedTest extends LitmusTest {
  file: string;
  allowed: ReadonlySet<State>;
}

/** Every file is parsed before any is enumerated, so that a mistake in the last shows at once. */
export function loadSuite(paths: readonly string[], enumerating: (file: string) => void) {
  const files = [...new Map(paths.flatMap(filesAt).map((file) => [resolve(file), file])).values()];
  if (files.length > LIMITS.tests) {
    throw new InputError(`there are more than the limit of ${formatCount(LIMITS.tests, 'test')}`);
  }
  return files
    .map((file) => ({ file, ...parseLitmus(file, readTextFile(file, LIMITS.fileBytes)) }))
    .map((test): LoadedTest => {
      enumerating(test.file);
      return { ...test, allowed: at(test.file, () => allowedStates(test)) };
    });
}

function filesAt(path: string): string[] {
  if (!isFolder(path)) return [path];
  const files = filesUnder(path).sort();
  if (files.length === 0) throw new InputError(`${path}: there is no .litmus file in this folder`);
  return files;
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file will say what is wrong.
    return false;
  }
}

/** Skips hidden entries, such as the `._` files of macOS, and links to folders, which can loop. */
function filesUnder(folder: string): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith('.')) return [];
    if (entry.isDirectory()) return filesUnder(path);
    return /\.litmus$/i.test(entry.name) ? [path] : [];
  });
}

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new InputError(`${folder}: cannot read the folder (${(error as Error).message})`);
  }
}
