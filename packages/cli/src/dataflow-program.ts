import { extname } from 'node:path';
import { assemble, compile, objectionTo, SourceError, usesFrames } from '@floe/dataflow';
import {
  at,
  configure,
  dataflowOptionsOf,
  formatCount,
  forProgram,
  InputError,
  parseNumber,
  readTextFile,
  type Config,
} from '@floe/machine';
import type { PreparedJob } from './prepare-job.ts';

const SOURCE_LIMIT_BYTES = 2 ** 20;
const LONGEST_QUOTE = 160;

const isAssembly = (path: string) => extname(path).toLowerCase() === '.dfa';
export const isDataflow = (path: string): boolean =>
  extname(path).toLowerCase() === '.id' || isAssembly(path);

const readDataflow = (path: string): string => readTextFile(path, SOURCE_LIMIT_BYTES, 'latin1');

/** Compiles or assembles a dataflow program for a machine. */
export function prepareDataflowJob(
  path: string,
  words: readonly string[],
  asked: Config,
): PreparedJob {
  const config = forProgram(asked, 'dataflow');
  const options = dataflowOptionsOf(config);
  const objection = objectionTo(options);
  if (objection) throw new InputError(objection);
  const text = readDataflow(path);
  const lines = text.split(/\r\n?|\n/);
  let graph;
  try {
    graph = isAssembly(path) ? assemble(text, path) : compile(text, path, options);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    const { line, column } = error.at;
    throw new InputError(
      `${path}:${line}:${column}: ${error.message}${quote(lines, line, column)}`,
    );
  }
  if (options.match !== 'ets' && usesFrames(graph))
    throw new InputError(`${path} keeps values in frames or registers, and so needs --match ets`);
  if (options.threads !== 'off' && isAssembly(path))
    throw new InputError(
      '--threads is for the compiler; a .dfa file has the threads that it spells out',
    );

  const values = valuesOf(words, graph.blocks[0]!.entries - 1, path);
  return {
    job: { config, program: { kind: 'dataflow', name: path, graph, values } },
    regions: [],
    translate(message) {
      const [, place] = /^the program failed on \w+: (.*)/.exec(message) ?? [];
      const [, line, column] = /^:(\d+):(\d+)/.exec(place?.slice(path.length) ?? '') ?? [];
      return line ? message + quote(lines, Number(line), Number(column)) : message;
    },
  };
}

/** Checks a program on the default machine, since a sweep's others may each refuse it, and returns its text. */
export function dataflowDigest(request: { program: string; arguments: string[] }): string {
  prepareDataflowJob(request.program, request.arguments, configure());
  return readDataflow(request.program);
}

function valuesOf(words: readonly string[], wanted: number, path: string): (number | boolean)[] {
  if (words.length !== wanted) {
    const example = `floe run ${path}${wanted > 0 ? ' --' : ''}${' 10'.repeat(wanted)}`;
    throw new InputError(
      `${path}: main takes ${formatCount(wanted, 'argument')}, and was given ${words.length}. Run it as in "${example}"`,
    );
  }
  return words.map((word, index) =>
    /^(true|false)$/i.test(word)
      ? word.toLowerCase() === 'true'
      : at(`argument ${index + 1} of main`, () => parseNumber(word)),
  );
}

/** A line of the source, or as much as fits, with a mark under one column. */
function quote(lines: readonly string[], line: number, column: number): string {
  const from = Math.max(0, column - LONGEST_QUOTE / 2);
  const shown = (lines[line - 1] ?? '').slice(from, from + LONGEST_QUOTE).replace(/\p{Cc}/gu, ' ');
  return shown.trim() ? `\n    ${shown}\n    ${' '.repeat(column - 1 - from)}^` : '';
}
