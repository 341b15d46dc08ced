/** Gathers all that a program is made of, since the compiler sees no file that it is not given. */
import { statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { ProgramError } from '../program-error.ts';

const MOST_FILES = 2000;
const INCLUDE = /^([ \t]*#[ \t]*include[ \t]*)(["<])([^">\n]+)[">]/gm;
/** Some SPLASH programs have m4 read a header, which comes to the same. */
const M4_INCLUDE = /^[ \t]*include\(`?([^\s()'"]+\.h)'?\)[ \t]*$/gim;
/** A header may also be named by a macro. */
const NAMED_HEADER = /["<]([^"<>\s]+\.(?:h|inc|def))[">]/g;

export interface SourceFile {
  /** As messages and `__FILE__` give it. */
  shown: string;
  /** Where the compiler finds it. */
  path: string;
  text: string;
}

export interface Sources {
  /** The files to compile come first. */
  files: SourceFile[];
  units: number;
  folders: string[];
}

/** SPLASH-2 names a source that m4 has yet to expand `.C`, and Splash-3 `.c.in`. */
export const isCSource = (path: string): boolean => /\.c(\.in)?$/i.test(path);
const spellingsOf = (header: string) => [header, `${header}.in`, header.replace(/\.h$/, '.H')];

/** The compiler's files mirror the user's, counted from the working folder. It knows no `..`. */
const mirrored = (path: string) =>
  ['/user', ...relative('.', resolve(path)).split(sep).filter(Boolean)]
    .map((step) => (step === '..' ? '(parent)' : step.replace(/["\\$]/g, '_')))
    .join('/');

export function gatherSources(
  units: readonly string[],
  folders: readonly string[],
  flags: readonly string[],
  read: (path: string) => string,
): Sources {
  const files = new Map<string, SourceFile>();
  const add = (shown: string, path = mirrored(shown)) => {
    if (files.size >= MOST_FILES)
      throw new ProgramError(`a program is limited to ${MOST_FILES} files`);
    if (!files.has(path)) files.set(path, { shown, path, text: read(shown) });
    return path;
  };
  const find = (header: string, within: readonly string[]) => {
    for (const folder of within) {
      const wanted = resolve(header) === header ? header : join(folder, header);
      const found = spellingsOf(wanted).find(isFile);
      if (found) return add(found, mirrored(wanted));
    }
    return undefined;
  };

  for (const unit of units) add(unit);
  const unitCount = files.size;
  // A Map's iterator also visits what is added on the way.
  for (const file of files.values()) {
    file.text = file.text.replace(M4_INCLUDE, '#include "$1"');
    const nearby = [dirname(file.shown), ...folders];
    for (const [, header] of [file.text, ...flags]
      .join('\n')
      .replace(INCLUDE, '')
      .matchAll(NAMED_HEADER))
      find(header!, nearby);
    file.text = file.text.replace(INCLUDE, (line, start: string, quote, header: string) => {
      const path = find(header, quote === '"' ? nearby : folders);
      return path ? `${start}"${path}"` : line;
    });
  }
  return { files: [...files.values()], units: unitCount, folders: folders.map(mirrored) };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
