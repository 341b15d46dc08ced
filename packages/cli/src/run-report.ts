import { OPERATIONS } from '@floe/dataflow';
import {
  blockBytesOf,
  describeFault,
  fatTree,
  memoryKindOf,
  protocols,
  type Result,
} from '@floe/machine';
import { pageOf } from '@floe/report';
import { shellCommand } from './shell.ts';

/** A page shows this much of what was printed. */
const LONGEST_TEXT = 100_000;

const OUTPUT_NAMES = Object.fromEntries(
  Object.entries(OPERATIONS).map(([name, { outputs }]) => [name, outputs]),
);

const cut = (text: string) =>
  text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}\n… result.json has the rest.` : text;

export const repeatCommand = ({ config }: Result, resultPath: string): string =>
  shellCommand('floe', 'run', config.program, '--config', resultPath);

export function runReport(result: Result, resultPath: string): string {
  const isLong = JSON.stringify(result.output).length > LONGEST_TEXT;
  return pageOf({
    kind: 'run',
    result: {
      ...result,
      output: isLong ? 'too long to show; see result.json' : result.output,
      stdout: cut(result.stdout),
      stderr: cut(result.stderr),
    },
    command: repeatCommand(result, resultPath),
    links: fatTree(result.config.nodes).links,
    faults: result.faults.map(describeFault),
    block: {
      name: memoryKindOf(result.config) === 'mutable' ? 'block' : 'cell',
      bytes: blockBytesOf(result.config),
    },
    outputNames: OUTPUT_NAMES,
    protocolCounters: protocols.find(({ name }) => name === result.config.protocol)?.counters ?? {},
  });
}
