import type { Region } from '@floe/processor';
import { formatCount } from '../input/quantities.ts';
import type { Failure } from './control.ts';
import type { NodeStatus } from './node-status.ts';
import { describeWaits } from './diagnosis.ts';

/** The last that is known of a node. One that died without warning listed no copies. */
export interface LastWord {
  lost: boolean;
  copies: readonly number[] | undefined;
  status: NodeStatus | undefined;
}

/** Adds what was lost, and who was waiting for what. */
export function withAftermath(
  { kind, message }: Failure,
  nodes: readonly LastWord[],
  regions: readonly Region[],
  hasBlocks: boolean,
): Failure {
  const lines = [message];
  if (hasBlocks && nodes.some(({ lost }) => lost)) lines.push(describeLoss(nodes));
  if (kind === 'unreachable' || kind === 'timeout')
    lines.push(
      ...describeWaits(
        nodes.map(({ status }) => status),
        regions,
      ),
    );
  return { kind, message: lines.join('\n  ') };
}

function describeLoss(nodes: readonly LastWord[]): string {
  const blocksOn = (lost: boolean) =>
    new Set(nodes.filter((node) => node.lost === lost).flatMap(({ copies }) => copies ?? []));
  const surviving = blocksOn(false);
  const inUse = nodes.reduce((sum, { status }) => sum + (status?.firstTouches ?? 0), 0);
  const exact = nodes.every(({ copies }) => copies);
  const only = exact
    ? [...blocksOn(true)].filter((block) => !surviving.has(block)).length
    : Math.max(0, inUse - surviving.size);
  return `${exact ? '' : 'About '}${formatCount(only, 'block')}, of ${inUse.toLocaleString('en-US')} in use, had ${only === 1 ? 'its' : 'their'} only copy there.`;
}
