/** This needs m4, which `npm test` may not. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folder, passing, program } from '../floe.ts';

test.each(['sim', 'cluster'])('a program in the ANL macros runs under %s', async (engine) => {
  const source = program('c/parmacs.c.in');
  const line = readFileSync(source, 'utf8').split('__LINE__')[0].split('\n').length;
  const { stdout, nodes } = await passing([source], '--seed 1 --engine', engine);
  expect(stdout).toBe(`6 14 1 later at line ${line}\n`);
  expect(nodes.map(({ barriers }) => barriers)).toEqual([1, 1, 1, 1]);
});

test('a header that m4 includes is found under any of its names', async () => {
  const cwd = folder({
    'main.c.in':
      '#include <stdio.h>\r\nMAIN_ENV\r\ninclude(outer.h)\r\nint main(void) { LOCKINIT(lock) printf("%d", ANSWER); }\r\n',
    'outer.h.in': "include(`inner.h')\nLOCKDEC(lock)\n",
    'inner.H': '#define ANSWER 42\n',
  });
  expect((await passing('main.c.in --engine sim --nodes 1', { cwd })).stdout).toBe('42');
});
