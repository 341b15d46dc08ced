/** Expands the ANL macros that SPLASH programs are written in. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ProgramError } from '../program-error.ts';
import { RUNTIME_FOLDER } from './runtime.ts';
import type { SourceFile } from './sources.ts';

const COMMENTS_AND_STRINGS = /\/\*[^]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"/g;
const MOST_OUTPUT_BYTES = 2 ** 26;
const PATIENCE_MS = 30_000;

/** A program that defines the macros for the C preprocessor does not need m4. */
export function usesParmacs(files: readonly SourceFile[]): boolean {
  const code = files.map(({ text }) => text.replace(COMMENTS_AND_STRINGS, '')).join('\n');
  return /\b(MAIN|EXTERN)_ENV\b/.test(code) && !/#\s*define\s+(MAIN|EXTERN)_ENV\b/.test(code);
}

export function expandParmacs({ shown, text }: SourceFile): string {
  const { error, status, stdout, stderr } = spawnSync(
    'm4',
    ['-P', '-s', join(RUNTIME_FOLDER, 'parmacs.m4'), '-'],
    { input: `${text}\n`, encoding: 'utf8', maxBuffer: MOST_OUTPUT_BYTES, timeout: PATIENCE_MS },
  );
  if (error && 'code' in error && error.code === 'ENOENT') {
    throw new ProgramError(
      `${shown} uses the PARMACS macros, which need m4; install it (on Debian, "apt install m4")`,
    );
  }
  if (error ?? status !== 0)
    throw new ProgramError(
      `m4 failed on ${shown}: ${stderr.trim().replaceAll('stdin', shown) || error?.message}`,
    );
  return (
    stdout
      .replace(/^(#line \d+) ".*"$/gm, '$1')
      // Some programs leave the semicolon to G_MALLOC, and others use it within an expression.
      .replace(/__floe_allocated(?=(\s|#line.*|\/\*[^]*?\*\/|\/\/.*)*[;,)=!?:+\]])/g, '')
      .replaceAll('__floe_allocated', ';')
  );
}
