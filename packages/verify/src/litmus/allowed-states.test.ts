import { expect, test } from 'vitest';
import { allowedStates } from './allowed-states.ts';
import { parseLitmus } from './format/parser.ts';

const allowed = (text) => [...allowedStates(parseLitmus('t', `X86 T\n${text}`))].sort();

test('store buffering allows all but both loads missing both stores', () => {
  expect(
    allowed(`{} P0 | P1; MOV [x],1 | MOV [y],1; MOV EAX,[y] | MOV EAX,[x];
      locations [0:EAX; 1:EAX]`),
  ).toEqual(['0,1', '1,0', '1,1']);
});

test('an exchange is one step, where a load and a store are two', () => {
  const start = '{ x=9; 0:EAX=1; 1:EAX=2 } P0 | P1;';
  const end = 'locations [0:EAX; 1:EAX; x]';
  expect(allowed(`${start} XCHG [x],EAX | XCHG [x],EAX; ${end}`)).toEqual(['2,9,1', '9,1,2']);
  expect(allowed(`${start} MOV EAX,[x] | MOV EAX,[x]; MOV [x],1 | MOV [x],2; ${end}`)).toEqual([
    '2,9,1',
    '9,1,2',
    '9,9,1',
    '9,9,2',
  ]);
});

test('a value travels through registers and locations that are not observed', () => {
  expect(
    allowed(`{} P0 | P1; MOV [x],-7 | MOV EAX,[x]; | MOV EBX,EAX; | XCHG [y],EBX; exists y=0`),
  ).toEqual(['-7', '0']);
});

test('interleavings that meet are followed once', () => {
  // There are about 10^21 interleavings, but few states.
  const rows = 'MOV [x],1 | MOV [x],2 | MOV [x],3 | MOV [x],4;'.repeat(10);
  expect(allowed(`{} P0 | P1 | P2 | P3; ${rows} exists x=1`)).toEqual(['1', '2', '3', '4']);
});

test('a test with too many states is refused, with the limit', () => {
  const row = (cell) => `${Array.from({ length: 16 }, (_, n) => cell(n)).join('|')};`;
  const rows = row((n) => `MOV [x],${n}`).repeat(8);
  expect(() => allowed(`{} ${row((n) => `P${n}`)} ${rows} exists x=1`)).toThrow(
    /too large to enumerate.* 200,000 states/,
  );
});
