import yargs from 'yargs';
import { InputError, listed, VERSION } from '@floe/machine';
import { ProgramError, splitCompilerFlags } from '@floe/toolchain';
import type { Command } from './command.ts';
import { cc } from './commands/cc.ts';
import { check } from './commands/check.ts';
import { node, router } from './commands/daemon.ts';
import { deploy } from './commands/deploy.ts';
import { list } from './commands/list.ts';
import { litmus } from './commands/litmus.ts';
import { routers } from './commands/routers.ts';
import { report } from './commands/report.ts';
import { run } from './commands/run.ts';
import { serve } from './commands/serve.ts';
import { stress } from './commands/stress.ts';
import { sweep } from './commands/sweep.ts';
import { traffic } from './commands/traffic.ts';
import { validate } from './commands/validate.ts';
import { ExitStatus } from './exit-status.ts';

const commands: readonly Command[] = [
  run,
  sweep,
  report,
  cc,
  list,
  check,
  litmus,
  stress,
  traffic,
  validate,
  serve,
  node,
  router,
  routers,
  deploy,
];
const nameOf = ({ usage }: Command) => usage.split(' ')[0]!;

async function main(words: string[]): Promise<number> {
  let chosen: (() => Promise<number>) | undefined;
  const takesC = commands.find((command) => nameOf(command) === words[0])?.takesCompilerFlags;
  const { flags: compilerFlags, rest } = takesC
    ? splitCompilerFlags(words)
    : { flags: [], rest: words };
  const parser = yargs(rest)
    .scriptName('floe')
    .usage(
      '$0 <command> [options]\n\nA cache-only shared-memory multiprocessor, emulated by real processes.',
    )
    .locale('en')
    .version(VERSION)
    .alias('help', 'h')
    .wrap(Math.min(process.stdout.columns || 100, 110))
    .parserConfiguration({
      'populate--': true,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'boolean-negation': false,
    })
    .strict()
    .demandCommand(1, 'name a command')
    .exitProcess(false)
    .fail((message: string | null, error: Error | undefined) => {
      throw message === null && error ? error : new InputError(`${message}\n  ${adviceFor(words)}`);
    });
  for (const command of commands) {
    parser.command(
      command.usage,
      command.description,
      (own) => command.declare(own),
      (flags) => void (chosen = () => command.execute({ ...flags, compilerFlags })),
    );
  }
  parser.parseSync();
  return chosen?.() ?? ExitStatus.pass;
}

function adviceFor([first]: string[]): string {
  const names = commands.map(nameOf);
  if (first === undefined || !names.includes(first))
    return `The commands are ${listed(names, 'and')}; see "floe --help".`;
  const params =
    first === 'run' || first === 'sweep' ? ` A program's own parameters go after "--".` : '';
  return `"floe ${first} --help" lists the options.${params}`;
}

function explain(error: unknown): number {
  if (error instanceof InputError || error instanceof ProgramError) {
    console.error(`floe: ${error.message}`);
    return ExitStatus.usage;
  }
  if (error instanceof Error && error.name === 'AbortError') return ExitStatus.interrupted;
  // A failed system call, such as a write to a full disk, explains itself. Anything else is our bug.
  console.error('floe:', error instanceof Error && 'syscall' in error ? error.message : error);
  return ExitStatus.aborted;
}

// A reader that has had enough, such as `head`, is no reason to lose the run.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
process.exitCode = await main(process.argv.slice(2)).catch(explain);
