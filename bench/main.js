/** `npm run bench [-- id…]`. Run it on an idle machine. */
import { availableParallelism, cpus } from 'node:os';
import { benchmarks } from './benchmarks.js';
import { median } from './measure.js';

const REPEATS = 5;
const wanted = process.argv.slice(2);
const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en-US');

console.log(
  `Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0]?.model}.`,
);
console.log(`Medians of ${REPEATS} repeats, in each of which the baseline runs beside Floe.\n`);
console.log('| Measure | Floe | Baseline | Ratio | Target |\n|---|---|---|---|---|');
for (const { id, name, against, unit, atMost, measure } of benchmarks) {
  if (wanted.length > 0 && !wanted.includes(id)) continue;
  const samples = Array.from({ length: REPEATS }, measure);
  const middle = (read) => median(samples.map(read));
  const ratio = middle(({ floe, baseline }) => floe / baseline);
  const cells = [
    name,
    `${figure(middle(({ floe }) => floe))} ${unit}`,
    `${figure(middle(({ baseline }) => baseline))} ${unit}, ${against}`,
    `${figure(ratio)}×`,
    `at most ${atMost}×${ratio <= atMost ? '' : ': missed'}`,
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
