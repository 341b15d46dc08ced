/** Known defects, each one cell, which show that the checks can fail. */
import { stay, to, withCell } from '../table.ts';
import { accept, erase, forwardQueued, resume, tellCreator } from './actions.ts';
import { frameletTable, type FrameletTable } from './table.ts';

export const taskMutants = [
  {
    name: 'runs-twice',
    description: 'A node keeps a framelet that another has accepted',
    table: withCell(frameletTable, 'Leaving', 'InjectAck', to('Exclusive', resume)),
  },
  {
    name: 'lost-operand',
    description: 'Operands that came while a framelet was leaving are not sent after it',
    table: withCell(frameletTable, 'Leaving', 'InjectAck', to('Invalid', tellCreator, erase)),
  },
  {
    name: 'lost-frame',
    description: 'A node accepts a framelet that has come round again, and does not store it',
    table: withCell(frameletTable, 'Leaving', 'Inject', stay(accept)),
  },
  {
    name: 'untold-creator',
    description: 'The creator is not told where a framelet has gone',
    table: withCell(frameletTable, 'Leaving', 'InjectAck', to('Invalid', forwardQueued, erase)),
  },
];

export const frameletTableWith = (mutant: string | undefined): FrameletTable =>
  taskMutants.find(({ name }) => name === mutant)?.table ?? frameletTable;
