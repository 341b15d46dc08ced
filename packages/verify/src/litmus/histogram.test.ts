import { expect, test } from 'vitest';
import { allowedStates } from './allowed-states.ts';
import { parseLitmus } from './format/parser.ts';
import { histogramOf } from './histogram.ts';
import { outcomeOf } from './outcome.ts';

function histogram(condition, counts) {
  const code = 'X86 MP\n{} P0 | P1; MOV [x],1 | MOV EAX,[y]; MOV [y],1 | MOV EBX,[x];';
  const parsed = parseLitmus('mp', `${code} ${condition}`);
  const loaded = { ...parsed, file: 'mp', allowed: allowedStates(parsed) };
  return histogramOf(outcomeOf(loaded, new Map(Object.entries(counts)))).split('\n');
}

test('a histogram marks witnesses and forbidden states', () => {
  expect(histogram('exists (1:EAX=1 /\\ 1:EBX=0)', { '1,1': 30, '1,0': 2, '0,0': 68 })).toEqual([
    'Test MP Allowed',
    'Histogram (3 states)',
    '68    :>1:eax=0; 1:ebx=0;',
    '2     *>1:eax=1; 1:ebx=0;  FORBIDDEN',
    '30    :>1:eax=1; 1:ebx=1;',
    'Ok',
    '',
    'Witnesses',
    'Positive: 2, Negative: 98',
    'Condition exists (1:eax=1 /\\ 1:ebx=0) is validated',
    'Observation MP Sometimes 2 98',
    'mp: saw 2 of 3 allowed states, and 1 forbidden',
  ]);
});

test.each([
  ['exists 1:EAX=2', 'No', 'Positive: 0, Negative: 5', 'Never 0 5'],
  ['~exists 1:EAX=2', 'Ok', 'Positive: 5, Negative: 0', 'Never 0 5'],
  ['~exists 1:EAX=1', 'No', 'Positive: 3, Negative: 2', 'Sometimes 2 3'],
  ['forall 1:EAX=1', 'No', 'Positive: 2, Negative: 3', 'Sometimes 2 3'],
  ['forall 1:EAX=1 \\/ ~1:EAX=1', 'Ok', 'Positive: 5, Negative: 0', 'Always 5 0'],
])('%s is judged %s', (condition, judgement, witnesses, observation) => {
  expect(histogram(condition, { 0: 3, 1: 2 })).toEqual(
    expect.arrayContaining([judgement, witnesses, `Observation MP ${observation}`]),
  );
});
