import { expect, test } from 'vitest';
import { layOut } from '../layout.ts';

const layingOut = (program, memory) => () =>
  layOut({ layout() {}, ...program }, { params: {}, nodes: 2, blockBytes: 32, memory }, {});

test.each([
  [{ memory: 'mutable' }, 'write-once', 'it needs mutable memory'],
  [{ threads: {} }, 'write-once', 'it needs mutable memory'],
  [{ memory: 'write-once' }, 'mutable', 'use --protocol write-once'],
  [{ memory: 'fixed' }, 'mutable', `"memory" must be 'mutable' or 'write-once', not 'fixed'`],
])('%j is refused on %s memory', (program, memory, cause) => {
  expect(layingOut(program, memory)).toThrow(cause);
});

test.each(['mutable', 'write-once'])(
  '%s memory takes a program that asks for it, or for neither',
  (memory) => {
    expect(layingOut({ memory }, memory)).not.toThrow();
    expect(layingOut({}, memory)).not.toThrow();
  },
);
