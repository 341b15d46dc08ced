/** Our C runtime, whose sources the build puts beside every bundle that compiles. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export const COMPILER_ENTRY = new URL('./compiler.js', import.meta.url);
export const RUNTIME_FOLDER = fileURLToPath(new URL('./runtime', import.meta.url));

/** Changes when the compiler does, or the way in which we drive it. */
export const compilerIdentity = (): string =>
  createHash('sha256')
    .update(readFileSync(new URL(import.meta.resolve('@yowasp/clang'))))
    .update(readFileSync(COMPILER_ENTRY))
    .digest('hex');

/** By their paths in the compiler's files. */
export function runtimeFiles(): Record<string, string> {
  const paths = readdirSync(RUNTIME_FOLDER, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
  return Object.fromEntries(
    paths.map((path) => [
      `/floe/${relative(RUNTIME_FOLDER, path).replaceAll(sep, '/')}`,
      readFileSync(path, 'utf8'),
    ]),
  );
}

/** The functions of the C library that the runtime stands in front of. */
export const wrappedFunctions = (files: Record<string, string>): string[] => [
  ...new Set(
    [
      ...Object.values(files)
        .join('\n')
        .matchAll(/^WRAP\([^,]+, (\w+)|\b__wrap_(\w+)\(/gm),
    ].map(([, byMacro, byName]) => byMacro ?? byName!),
  ),
];
