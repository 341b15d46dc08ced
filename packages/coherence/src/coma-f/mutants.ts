/** Known defects, each one cell, which show that the checks can fail. */
import { park, stay, to, withCell } from '../table.ts';
import { forwardPush, offerTable } from './curious/offer-table.ts';
import { accept, acknowledge } from './memory-actions.ts';
import { memoryTable } from './memory-table.ts';

export const mutants = [
  {
    name: 'stale-sharer',
    description: 'A sharer acknowledges an invalidation and keeps its copy',
    defect: { memory: withCell(memoryTable, 'Shared', 'Invalidate', stay(acknowledge)) },
  },
  {
    name: 'lost-copy',
    description: 'A node accepts the last copy of a block and does not store it',
    defect: { memory: withCell(memoryTable, 'Invalid', 'Inject', stay(accept)) },
  },
  {
    name: 'deadlock',
    description:
      'A writer puts off an invalidation until its own turn, which waits for that very write',
    defect: { memory: withCell(memoryTable, 'AwaitingOwnership', 'Invalidate', park) },
  },
  {
    name: 'unlisted-push',
    description: 'The home pushes a copy to a curious node, and does not list it as a sharer',
    checkSize: { nodes: 3, blocks: 1, curious: true } as const,
    defect: { offer: withCell(offerTable, 'Placed', 'PushDue', to('AwaitingTaker', forwardPush)) },
  },
];
