/** `npm run bench [-- id…]`. Run it on an idle Linux machine that has gcc and valgrind. */
import { availableParallelism, cpus } from 'node:os';
import * as c from './experiments/c.js';
import * as computation from './experiments/computation.js';
import * as dataflow from './experiments/dataflow.js';
import * as network from './experiments/network.js';
import * as processes from './experiments/processes.js';
import { median } from './measure.js';

/** Each measures Floe and its baseline once, back to back, and returns rows for the table. */
const experiments = { ...computation, ...c, ...network, ...processes, ...dataflow };

const repeats = Number(process.env.REPEATS ?? 5);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(experiments);
if (wanted.some((id) => !(id in experiments))) {
  console.error(`The experiments are ${Object.keys(experiments).join(', ')}.`);
  process.exit(2);
}

const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en-US');

/** A row with no baseline is judged by Floe's figure, and the others by their ratio. */
function cellsOf(samples) {
  const { name, unit, against, atMost, atLeast } = samples[0];
  const middle = (read) => median(samples.map(read));
  const score = middle(({ floe, baseline = 1 }) => floe / baseline);
  const met = score <= (atMost ?? Infinity) && score >= (atLeast ?? 0);
  const limit = atMost ?? atLeast;
  const target = limit && `at ${atMost ? 'most' : 'least'} ${figure(limit)}${against ? '×' : unit}`;
  return [
    name,
    figure(middle(({ floe }) => floe)) + unit,
    against ? `${figure(middle(({ baseline }) => baseline))}${unit}, ${against}` : '',
    against ? `${figure(score)}×` : '',
    target ? target + (met ? '' : ': missed') : '',
  ];
}

console.log(
  `Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0]?.model}.`,
);
console.log(`Medians of ${repeats} repeats, in each of which the baseline runs beside Floe.\n`);
console.log('| Measure | Floe | Baseline | Ratio | Target |\n|---|---|---|---|---|');
for (const id of wanted) {
  const samples = [];
  for (let repeat = 0; repeat < repeats; repeat++) samples.push(await experiments[id]());
  for (const row of samples[0].keys())
    console.log(`| ${cellsOf(samples.map((rows) => rows[row])).join(' | ')} |`);
}
