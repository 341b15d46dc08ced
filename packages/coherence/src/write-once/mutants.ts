/** Known defects, which show that the checks can fail. The first two are the memo's own. */
import { impossible, stay, to, withCell } from '../table.ts';
import type { Tables } from './controller.ts';
import { fill, mmuTable, resumeAll } from './mmu-table.ts';
import { muTable } from './mu-table.ts';

const strictReplies = withCell(
  withCell(mmuTable, 'Absent', 'Reply', impossible),
  'Defined',
  'Reply',
  impossible,
);

export const mutants: ({ name: string; description: string } & Partial<Tables>)[] = [
  {
    name: 'as-printed',
    description: "The memo's figures: a write to a line that waits is never sent to the home",
    mmu: withCell(strictReplies, 'Queue', 'Write', to('Defined', fill, resumeAll)),
  },
  {
    name: 'strict-replies',
    description: 'That write is sent, but a reply that no line waits for is an error, as printed',
    mmu: strictReplies,
  },
  {
    name: 'lost-reader',
    description: 'A home remembers only the first node that waits for a cell',
    mu: withCell(muTable, 'Queue', 'Read', stay()),
  },
  {
    name: 'unnoticed-write',
    description: 'A home ignores a second write',
    mu: withCell(muTable, 'Defined', 'Write', stay()),
  },
];
