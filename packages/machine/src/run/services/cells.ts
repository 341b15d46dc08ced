import { CELL_BYTES, type CellPort } from '@floe/coherence';
import type { CellCall } from '@floe/processor';
import type { Node } from '../../node.ts';
import type { Activity, NodeStatus } from '../node-status.ts';
import type { Service, Turn } from './service.ts';

const MOST_LISTED = 8;

/** Passes on to write-once memory whatever a program does that is not a read miss. */
export class CellService implements Service<CellCall> {
  constructor(
    private readonly node: Node,
    private readonly port: CellPort,
  ) {}

  serve(call: CellCall, turn: Turn): void {
    const { node, port } = this;
    const perform = (handler: () => void, answer?: () => unknown) =>
      node.perform(
        turn.nowNs,
        handler,
        () => node.controller.satisfied,
        (timeNs) => turn.answer(answer?.(), timeNs),
      );
    switch (call.kind) {
      case 'prefetch':
        return perform(() => port.prefetch(call.first, call.count));
      case 'write':
        return perform(() => port.write(call.first, call.values, turn.nowNs));
      case 'any':
        turn.waits(atCells(call.cells[0]!, call.cells.length, 'any'));
        return perform(
          () => port.waitFor(call.cells, 'any'),
          () => [...port.arrived.keys()][0],
        );
      case 'all':
        turn.waits(
          'lock' in call.reason
            ? { kind: 'at-lock', block: call.reason.lock }
            : { kind: 'at-barrier', number: call.reason.barrier },
        );
        return perform(
          () => port.waitFor(call.cells, 'all'),
          () => Math.max(...[...port.arrived.values()].map(({ stampNs }) => stampNs)),
        );
      case 'swap':
        turn.waits({ kind: 'at-lock', block: call.location });
        return perform(
          () => port.swap(call.location, call.word),
          () => port.swapped,
        );
    }
  }

  /** A miss here may be the program's fault, and only the cell's home can tell. */
  status(activity: Activity, peek: readonly number[]): Pick<NodeStatus, 'activity' | 'cells'> {
    const { port } = this;
    const wanted = [...port.wanted].slice(0, MOST_LISTED);
    const missing = activity.kind === 'missing' && wanted.length > 0;
    return {
      activity: missing ? atCells(wanted[0]!, port.wanted.size, 'all') : activity,
      cells: {
        wanted,
        awaited: peek
          .map((address) => address / CELL_BYTES)
          .flatMap((cell) => port.awaitedBy(cell).map((reader) => ({ cell, reader }))),
      },
    };
  }
}

const atCells = (block: number, count: number, quorum: 'any' | 'all'): Activity => ({
  kind: 'at-cells',
  block,
  index: 0,
  count,
  quorum,
});
