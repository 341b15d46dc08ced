/** Known defects, each one cell, which show that the checks can fail. */
import { park, stay, withCell } from '../table.ts';
import { accept, acknowledge } from './memory-actions.ts';
import { memoryTable } from './memory-table.ts';

export const mutants = [
  {
    name: 'stale-sharer',
    description: 'A sharer acknowledges an invalidation and keeps its copy',
    memory: withCell(memoryTable, 'Shared', 'Invalidate', stay(acknowledge)),
  },
  {
    name: 'lost-copy',
    description: 'A node accepts the last copy of a block and does not store it',
    memory: withCell(memoryTable, 'Invalid', 'Inject', stay(accept)),
  },
  {
    name: 'deadlock',
    description:
      'A writer puts off an invalidation until its own turn, which waits for that very write',
    memory: withCell(memoryTable, 'AwaitingOwnership', 'Invalidate', park),
  },
];
