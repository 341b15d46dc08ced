import assert from 'node:assert/strict';
import { floe } from '../measure.js';

/** Each has an argument that gives it a few million instructions, and the value to expect. */
const PROGRAMS = {
  sum: [300_000, 9_000_045_000_050_000],
  fib: [26, 121_393],
  matmul: [56, 1_407_957_376],
};

export function dataflow() {
  return Object.entries(PROGRAMS).map(([name, [n, value]]) => {
    const { dataflow, time, output } = floe(`../examples/${name}.id`, { nodes: 1 }, [n]);
    assert.equal(output, value);
    return {
      name: `Dataflow: ${name} on one node`,
      unit: ' M instructions/s',
      floe: dataflow.instructions / time.runMs / 1000,
      atLeast: 1,
    };
  });
}
