import { check } from '../language/check.ts';
import { parse } from '../language/parser.ts';
import type { Options } from '../options.ts';
import type { Program } from '../program.ts';
import { verify } from '../verifier.ts';
import { link } from './link.ts';
import { lower } from './lower.ts';
import { thread } from './threads.ts';

/** Throws a `SourceError` for a program that is wrong, or that this machine cannot run. */
export function compile(
  text: string,
  file: string,
  options: Pick<Options, 'match' | 'threads'>,
): Program {
  const definitions = parse(text);
  check(definitions);
  const graph = link(lower(definitions, options.match === 'static'), file);
  const program = options.threads === 'off' ? graph : thread(graph, options.threads);
  verify(program);
  return program;
}
