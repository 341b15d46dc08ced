/** From sources to an executable. */
import { ProgramError } from '../program-error.ts';
import { clang, compileRuntime, runtime } from './clang.ts';
import { link, LinkError, type ObjectFile } from './link.ts';
import {
  clashingNames,
  dropDeclarations,
  linuxFlags,
  mendFormats,
  missingHeaders,
  withoutFixIts,
} from './mends.ts';
import { expandParmacs, usesParmacs } from './parmacs.ts';
import { wrappedFunctions } from './runtime.ts';
import type { SourceFile, Sources } from './sources.ts';

export interface CompilerOrders {
  sources: Sources;
  flags: string[];
}

export type CompilerNews =
  { kind: 'step' | 'warning' | 'refused'; text: string } | { kind: 'done'; bytes: Uint8Array };

type Tell = (news: CompilerNews) => void;

/** A program's files, as clang gets them. */
class Program {
  private readonly texts: Record<string, string>;
  private readonly words: string[];

  constructor(
    private readonly orders: CompilerOrders,
    private readonly tell: Tell,
  ) {
    const { files, folders } = orders.sources;
    const parmacs = usesParmacs(files);
    this.texts = Object.fromEntries(
      files.map((file) => [
        file.path,
        `#line 1 ${JSON.stringify(file.shown)}\n${parmacs ? expandParmacs(file) : file.text}`,
      ]),
    );
    this.words = [
      // The warnings are needed even when they are not shown.
      ...orders.flags.filter((flag) => flag !== '-w'),
      ...folders.map((folder) => `-I${folder}`),
      ...['-fdiagnostics-parseable-fixits', '-include', 'floe-prelude.h'],
      ...(parmacs ? ['-include', 'floe-parmacs.h'] : []),
    ];
  }

  async build(renamed: readonly string[]): Promise<Uint8Array> {
    const { files, units } = this.orders.sources;
    const renamings = renamed.map((name) => `-D${name}=own_${name}`);
    const objects = [];
    for (const unit of files.slice(0, units)) objects.push(await this.compile(unit, renamings));
    this.tell({ kind: 'step', text: 'linking' });
    objects.push(await compileRuntime());
    const longDoubles = files.some(({ text }) => /%[-+ #\d.*]*L[aefg]/i.test(text));
    return link({ objects, wrapped: wrappedFunctions(runtime), longDoubles });
  }

  private async compile({ shown, path }: SourceFile, renamings: string[]): Promise<ObjectFile> {
    const attempt = (headers: string[]) =>
      clang(
        [
          ...this.words,
          ...renamings,
          ...headers.flatMap((header) => ['-include', header]),
          '-x',
          'c',
          path,
        ],
        this.texts,
      );
    this.tell({ kind: 'step', text: `compiling ${shown}` });
    const first = await attempt([]);
    const headers = missingHeaders(first.messages);
    const { output, messages } =
      this.mend(first.messages) || headers.length > 0 ? await attempt(headers) : first;
    if (!output) throw new ProgramError(`${shown} does not compile.\n${withoutFixIts(messages)}`);
    if (messages && renamings.length === 0 && !this.orders.flags.includes('-w'))
      this.tell({ kind: 'warning', text: withoutFixIts(messages) });
    return { shown, bytes: output };
  }

  /** Says whether anything changed. */
  private mend(messages: string): boolean {
    const changes = this.orders.sources.files.filter(({ path, shown }) => {
      const before = this.texts[path]!;
      this.texts[path] = dropDeclarations(mendFormats(before, shown, messages), messages);
      return this.texts[path] !== before;
    });
    return changes.length > 0;
  }
}

function buildWithoutClashes(orders: CompilerOrders, tell: Tell): Promise<Uint8Array> {
  const program = new Program(orders, tell);
  return program.build([]).catch((error: Error) => {
    const clashes = error instanceof LinkError ? clashingNames(error.messages) : [];
    if (clashes.length === 0) throw error;
    return program.build(clashes).catch(() => Promise.reject(error));
  });
}

export function build(orders: CompilerOrders, tell: Tell): Promise<Uint8Array> {
  return buildWithoutClashes(orders, tell).catch((error: Error) => {
    const linux = linuxFlags(orders.sources.files.map(({ text }) => text));
    if (linux.length === 0) throw error;
    tell({ kind: 'step', text: `trying again with ${linux.join(' ')}` });
    const flags = [...linux, ...orders.flags];
    return buildWithoutClashes({ ...orders, flags }, tell).catch(() => Promise.reject(error));
  });
}
