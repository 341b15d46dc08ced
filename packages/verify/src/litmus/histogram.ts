import { formatCount } from '@floe/machine';
import { forbiddenIn, runsIn, type Bar, type Outcome } from './outcome.ts';

const KINDS = { exists: 'Allowed', '~exists': 'Forbidden', forall: 'Required' };

/** A test's outcome in the layout of litmus7, with a last line on sequential consistency. */
export function histogramOf(outcome: Outcome): string {
  const { file, name, condition, allowed, bars } = outcome;
  const { quantifier } = condition;
  const yes = runsIn(bars.filter(({ satisfies }) => satisfies));
  const no = runsIn(bars) - yes;
  const validated = { exists: yes > 0, '~exists': yes === 0, forall: no === 0 }[quantifier];
  const [positive, negative] = quantifier === '~exists' ? [no, yes] : [yes, no];
  const frequency = yes === 0 ? 'Never' : no === 0 ? 'Always' : 'Sometimes';
  const forbidden = forbiddenIn(outcome).length;

  const line = ({ state, count, allowed, satisfies }: Bar) => {
    // The star marks what the test looks for: a witness, or a counterexample to forall.
    const mark = satisfies === (quantifier === 'forall') ? ':' : '*';
    const values = Object.entries(state).map(([variable, value]) => `${variable}=${value};`);
    return `${String(count).padEnd(6)}${mark}>${values.join(' ')}${allowed ? '' : '  FORBIDDEN'}`;
  };
  return [
    `Test ${name} ${KINDS[quantifier]}`,
    `Histogram (${bars.length} states)`,
    ...bars.map(line),
    validated ? 'Ok' : 'No',
    '',
    'Witnesses',
    `Positive: ${positive}, Negative: ${negative}`,
    `Condition ${condition.text} is ${validated ? '' : 'NOT '}validated`,
    `Observation ${name} ${frequency} ${yes} ${no}`,
    `${file}: saw ${bars.length - forbidden} of ${formatCount(allowed, 'allowed state')}, and ${forbidden} forbidden`,
  ].join('\n');
}
