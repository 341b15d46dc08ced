/** `cpu.memory`. It checks the form of each call, and turns elements into blocks. */
import { inspect } from 'node:util';
import type { Region } from '../layout.ts';
import { fields, list, whole } from '../messages/arguments.ts';
import type { MemoryControl, Part, SharedData } from '../public-memory.ts';
import type { Core } from '../thread/core.ts';
import type { MemoryCall } from './calls.ts';

const MOST_SUBSCRIPTIONS = 256;
const LONGEST_TINT = 64;
const PART = ['start', 'length'];

export function createMemoryControl(
  core: Core,
  columns: number,
  regionOf: (part: unknown) => Region | undefined,
): MemoryControl {
  const { blockBytes } = core.memory.plan;
  const live = new Set<number>();
  let subscriptions = 0;

  function ask(call: MemoryCall): void {
    core.caller.ask('memory', call);
    if (call.kind === 'tint' || call.kind === 'columns' || call.kind === 'subscribe')
      core.recency.expectReplacement();
  }

  /** A part that ends inside a block is refused, or else rounded out or in. */
  function blocksOf(array: SharedData, part: Part, round: 'never' | 'out' | 'in') {
    const region = regionOf(array);
    if (!region?.elementBytes)
      throw new TypeError(`${inspect(array, { depth: -1 })} is not an array from the heap`);
    const start = whole('start', part.start ?? 0, 0, array.length);
    const end =
      start + whole('length', part.length ?? array.length - start, 0, array.length - start);
    const perBlock = blockBytes / region.elementBytes;
    const [from, to] = [start / perBlock, end === array.length ? region.blocks : end / perBlock];
    if (round === 'never' && !(Number.isInteger(from) && Number.isInteger(to)))
      throw new RangeError(
        `elements ${start} to ${end - 1} of "${region.name}" are not whole blocks, which have ${perBlock} each`,
      );
    const [first, last] =
      round === 'in' ? [Math.ceil(from), Math.floor(to)] : [Math.floor(from), Math.ceil(to)];
    const count = end > start ? Math.max(0, last - first) : 0;
    return { name: region.name, block: region.firstBlock + first, count };
  }

  return {
    columns,
    tint(array, tint, part = {}) {
      ask({ kind: 'tint', tint: tintName(tint), ...blocksOf(array, only(part, PART), 'never') });
    },
    setColumns(tint, demand, options = {}) {
      const { curious = demand, reinforce } = only(options, ['curious', 'reinforce']);
      const masks = { demand: mask(demand), curious: mask(curious) };
      ask({ kind: 'columns', tint: tintName(tint), ...masks, reinforce: reinforce === true });
    },
    subscribe(array, options = {}) {
      if ('node' in Object(options)) throw new Error('a node may subscribe only itself');
      const { mode, victim, on = ['publish'] } = only(options, [...PART, 'mode', 'victim', 'on']);
      list('"on"', on);
      if (live.size === MOST_SUBSCRIPTIONS)
        throw new RangeError(`a node may have ${MOST_SUBSCRIPTIONS} subscriptions at once`);
      const id = subscriptions++;
      ask({
        kind: 'subscribe',
        id,
        ...blocksOf(array, options, 'never'),
        mode: choice('mode', mode, ['push', 'notify']),
        victim: choice('victim', victim, ['notCurious', 'invalid']),
        on: on.map((when) => choice('on', when, ['publish', 'relocate'])),
      });
      live.add(id);
      return { cancel: () => void (live.delete(id) && ask({ kind: 'cancel', id })) };
    },
    publish: (array, part = {}) =>
      ask({ kind: 'publish', ...blocksOf(array, only(part, PART), 'out') }),
    release: (array, part = {}) =>
      ask({ kind: 'release', ...blocksOf(array, only(part, PART), 'in') }),
  };
}

function only<Options extends object>(options: Options, keys: readonly string[]): Options {
  fields('the last argument', options, `{ ${keys.join(', ')} }`);
  const stray = Object.keys(options).find((key) => !keys.includes(key));
  if (stray === undefined) return options;
  throw new TypeError(`there is no option "${stray}"; use ${keys.join(', ')}`);
}

/** The first is the default. */
function choice<Name extends string>(what: string, given: Name | undefined, names: Name[]): Name {
  if (given === undefined || names.includes(given)) return given ?? names[0]!;
  throw new RangeError(`"${what}" takes ${names.join(' or ')}, not ${inspect(given)}`);
}

function mask(columns: readonly number[]): number[] {
  list('a mask of columns', columns);
  return [...new Set(Array.from(columns, (way) => whole('a column', way, 0, 2 ** 31)))];
}

function tintName(tint: unknown): string {
  if (typeof tint === 'string' && tint.length > 0 && tint.length <= LONGEST_TINT) return tint;
  throw new TypeError(`a tint is a name of 1 to ${LONGEST_TINT} characters, not ${inspect(tint)}`);
}
