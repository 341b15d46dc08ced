/** Known defects, which show that the checks can fail. */
import { stay, to, withCell } from '../table.ts';
import { memoryTable } from './memory-table.ts';
import { senderShared } from './view-actions.ts';
import { viewTable } from './view-table.ts';

const sharedOnRequest = withCell(viewTable, 'Addressee', 'GrantedRreq', stay(senderShared));

export const mutants = [
  {
    name: 'stale-sharer',
    description: 'A sharer hears an invalidation and keeps its copy',
    memory: withCell(memoryTable, 'Shared', 'Invalidation', stay()),
  },
  {
    name: 'as-printed',
    description:
      'An owner marks a reader Shared on its Rreq and not on the Rack, and invalidates only the Shared',
    memory: withCell(memoryTable, 'SharOwn', 'AwaitedWrite', to('Excl')),
    view: withCell(sharedOnRequest, 'Sender', 'Rack', stay()),
  },
];
