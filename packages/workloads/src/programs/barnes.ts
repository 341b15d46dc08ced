/**
 * Gravity by a tree code (Josh Barnes and Piet Hut, "A hierarchical O(N log N) force-calculation
 * algorithm"). As in SPLASH-2, the nodes build one octree together under locks, and then each takes
 * the bodies of one zone of space. Those lie anywhere in memory, so the sharing is irregular.
 */
import { defineWorkload } from 'floe-dsm';
import { copyOf, requireAgreement } from '../agreement.ts';
import { buildOctree } from '../barnes/build.ts';
import { allocateOctree, SUMMARY_LENGTH, WORK } from '../barnes/octree.ts';
import { directPull, simulateSequentially, squaredDistance } from '../barnes/reference.ts';
import { initialBody, TIME_STEP, type Vector } from '../barnes/star-cluster.ts';
import { pullOn, zoneOf } from '../barnes/walk.ts';
import { requireWhole } from '../ranges.ts';
import { shareOf } from '../share.ts';

/** A velocity, and the acceleration that last changed it. */
const MOTION_LENGTH = 6;
const CYCLES_PER_MOVE = 12;
const TOLERANCE = 1e-10;
const DIRECTLY_SUMMED_BODIES = 64;
const LARGEST_FORCE_ERROR = 0.05;

export default defineWorkload({
  memory: 'mutable',
  params: { bodies: 256, steps: 3 },

  layout(heap, { bodies, steps }, nodes) {
    requireWhole('bodies', bodies, 1, 2 ** 20);
    requireWhole('steps', steps, 1, 100);
    return {
      tree: allocateOctree(heap, bodies, steps, nodes),
      motions: heap.f64(MOTION_LENGTH * bodies),
    };
  },

  run({ tree, motions }, cpu, { bodies, steps }) {
    const store = (body: number, position: Vector, work: number, motion: number[]) => {
      tree.bodySummaries.write(SUMMARY_LENGTH * body, Float64Array.of(...position, 1, work));
      motions.write(MOTION_LENGTH * body, Float64Array.from(motion));
    };

    const { first, end } = shareOf(bodies, cpu.id, cpu.count);
    let own = Array.from({ length: end - first }, (_, at) => first + at);
    for (const body of own) {
      const { position, velocity } = initialBody(body);
      store(body, position, 1, velocity);
    }
    cpu.barrier();
    cpu.startMeasuring();

    const velocity = new Float64Array(3);
    for (let step = 0; step < steps; step++) {
      const rootSide = buildOctree(tree, own, step, cpu);
      own = zoneOf(tree, cpu);
      const pulled = pullOn(own, tree, rootSide, cpu);
      cpu.barrier();

      // Leapfrog: the first kick puts the velocities half a step ahead of the positions.
      const kick = step === 0 ? TIME_STEP / 2 : TIME_STEP;
      // In order of address, a node is done with one block before it asks for the next.
      for (const { body, position, acceleration, work } of pulled.sort((a, b) => a.body - b.body)) {
        motions.read(MOTION_LENGTH * body, velocity);
        for (let axis = 0; axis < 3; axis++) {
          velocity[axis]! += kick * acceleration[axis]!;
          position[axis]! += TIME_STEP * velocity[axis]!;
        }
        cpu.compute(CYCLES_PER_MOVE);
        store(body, vectorAt(position, 0), work, [...velocity, ...acceleration]);
      }
    }
    cpu.barrier();

    cpu.stopMeasuring();
    if (cpu.id !== 0) return undefined;
    const squaredSpeeds = copyOf(motions).reduce(
      (sum, value, at) => (at % MOTION_LENGTH < 3 ? sum + value ** 2 : sum),
      0,
    );
    return { bodies, kineticEnergy: squaredSpeeds / (2 * bodies) };
  },

  /** Compares some of the last forces with direct sums, and every body with a sequential run. */
  verify(shared, { bodies, steps }) {
    const summaries = copyOf(shared.tree.bodySummaries);
    const motions = copyOf(shared.motions);
    const eachBody = <T>(read: (body: number) => T) =>
      Array.from({ length: bodies }, (_, body) => read(body));
    const positions = eachBody((body) => vectorAt(summaries, SUMMARY_LENGTH * body));
    const velocities = eachBody((body) => vectorAt(motions, MOTION_LENGTH * body));
    const accelerations = eachBody((body) => vectorAt(motions, MOTION_LENGTH * body + 3));
    const work = eachBody((body) => summaries[SUMMARY_LENGTH * body + WORK]!);

    const beforeLastDrift = positions.map(
      (position, body) =>
        position.map((x, axis) => x - TIME_STEP * velocities[body]![axis]!) as Vector,
    );
    let error = 0;
    let whole = 0;
    for (let body = 0; body < Math.min(bodies, DIRECTLY_SUMMED_BODIES); body++) {
      const direct = directPull(beforeLastDrift, beforeLastDrift[body]!);
      error += squaredDistance(direct, accelerations[body]!);
      whole += squaredDistance(direct, [0, 0, 0]);
    }
    if (!(error <= LARGEST_FORCE_ERROR ** 2 * whole))
      throw new Error(`the forces are out by ${Math.sqrt(error / whole)} of the direct sums`);

    const expected = simulateSequentially(bodies, steps);
    const compare = (what: string, found: Vector[], reference: Vector[]) => {
      const nameOf = (at: number) => `the ${'xyz'[at % 3]} ${what} of body ${Math.floor(at / 3)}`;
      requireAgreement(found.flat(), reference.flat(), TOLERANCE, nameOf);
    };
    compare('position', positions, expected.positions);
    compare('velocity', velocities, expected.velocities);
    compare('acceleration', accelerations, expected.accelerations);
    requireAgreement(work, expected.work, 0, (body) => `the number of pulls on body ${body}`);
  },
});

function vectorAt(values: Float64Array, at: number): Vector {
  return [values[at]!, values[at + 1]!, values[at + 2]!];
}
