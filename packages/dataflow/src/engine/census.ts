/** Says what is waiting in a node, for when the machine has stopped or a token store is full. */
import { describeWord, type HeapModule } from '../memory/heap-module.ts';
import { positionIn, type Program } from '../program.ts';
import type { Token } from '../token.ts';
import type { Context } from './context.ts';
import type { Shared } from './shared.ts';
import type { TokenStore } from './stores/token-store.ts';

const MOST_OF_A_KIND = 4;

export interface Census {
  /** What is waiting for something other than a token, and so is likely to be the cause. */
  causes: string[];
  /** What waits for those in turn. */
  effects: string[];
}

const plural = (count: number, one: string, many: string) =>
  count === 1 ? `1 ${one}` : `${count} ${many}`;

function few<Item>(items: readonly Item[], say: (item: Item) => string, others: string): string[] {
  const lines = items.slice(0, MOST_OF_A_KIND).map(say);
  const left = items.length - lines.length;
  return left > 0 ? [...lines, `so do ${left} more ${others}`] : lines;
}

/** Instructions that have tokens, the fullest first. Those that only detect completion come last. */
function byInstruction(program: Program, tokens: Iterable<Token>, what: string): string[] {
  const counts = new Map<number, number>();
  for (const { ip } of tokens) counts.set(ip, (counts.get(ip) ?? 0) + 1);
  const operationAt = (ip: number) => program.instructions[ip]!.operation;
  const all = [...counts].sort(([, a], [, b]) => b - a);
  const telling = all.filter(([ip]) => operationAt(ip) !== 'signal');
  return few(
    telling.length > 0 ? telling : all,
    ([ip, count]) =>
      `${plural(count, 'token waits', 'tokens wait')} for ${what} at ${positionIn(program, ip)} (${operationAt(ip)})`,
    'instructions',
  );
}

export function takeCensus(shared: Shared, store: TokenStore, heap: HeapModule): Census {
  const { program, contexts } = shared;
  const locate = (ip: number) => positionIn(program, ip);
  const live = [...contexts.own.values()].filter(({ dormant }) => !dormant);
  const records = [...live, ...contexts.copies.values()];

  const words = few(
    heap.waiters(),
    ({ pointer, waiter, lost }) => {
      const takes = program.instructions[waiter.ip]!.operation === 'take';
      const why = lost ? 'has been cleared' : takes ? 'nothing puts back' : 'nothing writes';
      return `the ${takes ? 'take' : 'read'} at ${locate(waiter.ip)} waits for ${describeWord(pointer, locate)}, which ${why}`;
    },
    'words',
  );
  const credits = few(
    live.filter(
      ({ admitted, retired, bound, withoutCredit }) =>
        withoutCredit && admitted - retired === bound,
    ),
    ({ block, retired, bound }: Context) =>
      `the loop at ${locate(block.base)} has no credit: its bound is ${bound}, and iteration ${retired} (counting from 0) has not completed`,
    'loops',
  );
  const effects = [
    ...byInstruction(program, store.waiting(), 'a partner'),
    ...byInstruction(
      program,
      records.flatMap(({ withoutConstant }) => withoutConstant ?? []),
      'a loop constant',
    ),
  ];
  if (effects.length === 0 && live.length > 0) {
    const example = `that of ${live[0]!.block.name} at ${locate(live[0]!.block.base)}`;
    effects.push(
      `${plural(live.length, 'context is', 'contexts are')} not released, such as ${example}`,
    );
  }
  return { causes: [...words, ...credits], effects };
}
