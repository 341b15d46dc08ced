/** Tells a stall from slowness by the machine's state alone, and says who waits for what. */
import { nodeName } from '@floe/fabric';
import type { Region } from '@floe/processor';
import { listed } from '../input/input-error.ts';
import { describeCells, lostWakeUps, UNWRITTEN } from './cell-waits.ts';
import type { Failure } from './control.ts';
import type { Activity, NodeStatus } from './node-status.ts';
import { threadWaits } from './thread-waits.ts';

const MOST_HINTS = 20;
const PLURALS: Record<string, string> = { is: 'are', has: 'have', waits: 'wait' };

const sum = (statuses: readonly NodeStatus[], key: 'sent' | 'received') =>
  statuses.reduce((total, status) => total + status[key], 0);

export const linesOf = (
  statuses: readonly NodeStatus[],
  key: 'unfinished' | 'unread' | 'undone' | 'stranded' | 'consequent',
) =>
  statuses.flatMap((status, id) =>
    (status[key] ?? []).map((line) => `At ${nodeName(id)}, ${line}.`),
  );

const isQuiet = (statuses: readonly NodeStatus[]) =>
  statuses.every(({ activity, drained }) => drained && activity.kind !== 'running');

/**
 * The nodes answer at different moments, so one round proves nothing. But if all that had been
 * sent by the second round had been received by the first, nothing was in flight between them, and
 * only a message can wake a processor (Friedemann Mattern's four-counter method).
 */
export const isAtRest = (first: readonly NodeStatus[], second: readonly NodeStatus[]): boolean =>
  isQuiet(first) && isQuiet(second) && sum(first, 'received') === sum(second, 'sent');

export const isStalled = (first: readonly NodeStatus[], second: readonly NodeStatus[]): boolean =>
  second.some(({ activity }) => activity.kind !== 'finished') && isAtRest(first, second);

export function diagnoseStall(
  statuses: readonly NodeStatus[],
  regions: readonly Region[],
): Failure {
  const waits = describeWaits(statuses, regions);
  const someone = (kind: Activity['kind']) =>
    statuses.some(({ activity }) => activity.kind === kind);
  const lost = lostWakeUps(statuses, regions).slice(0, MOST_HINTS);
  if (!someone('missing') && lost.length === 0) {
    const hints = (['stranded', 'consequent', 'undone', 'unread'] as const)
      .flatMap((key) => linesOf(statuses, key))
      .slice(0, MOST_HINTS);
    if (someone('at-cells')) hints.unshift(UNWRITTEN);
    const message = ['the program is deadlocked.', ...waits, ...hints].join('\n  ');
    return { kind: 'deadlock', message };
  }
  const open = lost.length > 0 ? lost : linesOf(statuses, 'unfinished');
  const headline = 'the protocol is stuck: a miss is waiting, but no message is on its way.';
  return { kind: 'protocol', message: [headline, ...waits, ...open].join('\n  ') };
}

/** A sentence for each group of nodes or threads that are doing the same thing. */
export function describeWaits(
  statuses: readonly (NodeStatus | undefined)[],
  regions: readonly Region[],
): string[] {
  const groups = new Map<string, string[]>();
  const add = (who: string, what: string) => groups.set(what, [...(groups.get(what) ?? []), who]);
  statuses.forEach((status, id) => {
    if (status && status.activity.kind !== 'threads-asleep')
      add(nodeName(id), predicate(status.activity));
  });
  for (const { who, what } of threadWaits(statuses)) add(who, `waits for ${what}`);
  return [...groups].map(([what, names]) => {
    const subject = names.length > 8 ? [...names.slice(0, 7), `${names.length - 7} others`] : names;
    return `${listed(subject, 'and')} ${names.length > 1 ? what.replace(/\w+/, (verb) => PLURALS[verb]!) : what}.`;
  });

  function predicate(activity: Exclude<Activity, { kind: 'threads-asleep' }>): string {
    switch (activity.kind) {
      case 'running':
        return 'is running';
      case 'idle':
        return 'has nothing to run';
      case 'finished':
        return 'has finished';
      case 'at-barrier':
        return `waits at barrier ${activity.number}`;
      case 'at-cells':
        return `waits for ${describeCells(activity, regions)}`;
      case 'at-niu':
        return `waits for ${activity.what}`;
      case 'missing':
        return `waits for block ${activity.block}${regions.length > 0 ? `, of ${nameOf(activity.block)}` : ''}`;
      case 'at-lock': {
        const holder = statuses.findIndex((status) => status?.heldLocks.includes(activity.block));
        return `waits for lock ${nameOf(activity.block)}${holder < 0 ? '' : `, held by ${nodeName(holder)}`}`;
      }
    }
  }

  function nameOf(block: number): string {
    const region = regions.find(
      ({ firstBlock, blocks }) => block >= firstBlock && block < firstBlock + blocks,
    );
    return region ? `"${region.name}"` : 'a barrier or doorbell';
  }
}
