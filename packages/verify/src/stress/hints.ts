/** Sprinkles a script with remaps, subscriptions and publications, none of which may change its values. */
import type { MemoryCall, Random } from '@floe/processor';
import type { Instruction } from '@floe/sim';

const TINTS = ['default', 'red', 'blue'];

interface Shape {
  blocks: number;
  ways: number;
}

export function withHints(
  script: readonly Instruction[],
  features: readonly string[],
  { blocks, ways }: Shape,
  random: Random,
): Instruction[] {
  const stretch = () => {
    const block = random.pick([0, random.below(blocks)]);
    return { block, count: random.pick([blocks - block, 1]) };
  };
  const mask = () => [...new Set([random.below(ways), random.below(ways)].slice(random.below(2)))];
  const remap = (): MemoryCall =>
    random.below(2) === 0
      ? { kind: 'tint', tint: random.pick(TINTS), ...stretch() }
      : {
          kind: 'columns',
          tint: random.pick(TINTS),
          demand: mask(),
          curious: mask(),
          reinforce: random.below(2) === 0,
        };
  let subscriptions = 0;
  const subscribe = (): MemoryCall => ({
    kind: 'subscribe',
    id: subscriptions++,
    name: 'data',
    ...stretch(),
    mode: random.pick(['push', 'notify'] as const),
    victim: random.pick(['invalid', 'notCurious'] as const),
    on: random.pick([['publish'], ['publish', 'relocate']] as const),
  });

  return script.flatMap((instruction, position) => {
    const { block } = instruction;
    const calls: MemoryCall[] = [];
    const maybe = (share: number, call: () => MemoryCall) =>
      random.fraction() < share && calls.push(call());
    if (features.includes('columns')) maybe(position < 4 ? 1 : 0.05, remap);
    if (features.includes('curiosity')) {
      maybe(position === 0 ? 1 : 0.02, subscribe);
      maybe(0.02, () => ({ kind: 'cancel', id: random.below(subscriptions) }));
      maybe(instruction.kind === 'write' ? 0.8 : 0.05, () => ({
        kind: 'publish',
        block,
        count: 1,
      }));
      maybe(0.1, () => ({ kind: 'release', ...stretch() }));
    }
    const hints = calls.map((call): Instruction => ({ kind: 'control', pauseNs: 0, block, call }));
    return [instruction, ...hints];
  });
}
