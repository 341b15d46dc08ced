import { expect, test } from 'vitest';
import { diagnoseStall } from './diagnosis.ts';

const REGIONS = [{ name: 'grid', firstBlock: 10, blocks: 8, elementBytes: 16 }];
const status = (activity, cells) => ({ activity, cells, stranded: [], undone: [], unread: [] });
const reader = status(
  { kind: 'at-cells', block: 12, index: 0, count: 1, quorum: 'all' },
  { wanted: [12], awaited: [] },
);
const home = (...readers) =>
  status(
    { kind: 'finished' },
    { wanted: [], awaited: readers.map((reader) => ({ cell: 12, reader })) },
  );

test("a read that the home would answer is the program's deadlock", () => {
  expect(diagnoseStall([home(1), reader], REGIONS)).toEqual({
    kind: 'deadlock',
    message: expect.stringContaining('n1 waits for cell grid[2].'),
  });
});

test("a read that the home has forgotten is the protocol's lost wake-up", () => {
  expect(diagnoseStall([home(1), reader, reader], REGIONS)).toEqual({
    kind: 'protocol',
    message: expect.stringMatching(
      /\.\n {2}The home of cell grid\[2] does not know that n2 waits\.$/,
    ),
  });
});
