/**
 * Molecular dynamics of water in a periodic box, by looking at every pair of molecules. As in
 * SPLASH-2's n-squared version, a node pairs each of its molecules with the half of all molecules
 * that follow it, sums the forces in private, and then adds them to the shared ones under locks.
 */
import { defineWorkload, type Cpu, type Lock, type SharedArray } from 'floe-dsm';
import { copyOf, requireAgreement } from '../agreement.ts';
import { requireWhole } from '../ranges.ts';
import { shareOf } from '../share.ts';
import { Interactions, quantised } from '../water/interactions.ts';
import {
  boxFor,
  COORDINATES,
  initialPosition,
  initialVelocity,
  massAt,
  TIME_STEP,
  type Box,
} from '../water/model.ts';
import { simulateSequentially } from '../water/reference.ts';

type Values = SharedArray<Float64Array>;

/** A lock takes a whole block, so with one for each molecule the locks would outweigh the data. */
const MOLECULES_PER_LOCK = 8;
const CYCLES_PER_MOLECULE_PAIR = 40;
const CYCLES_PER_SITE_PAIR = 60;
const CYCLES_PER_COORDINATE = 8;
/** Quantised forces and the reference's numerical slopes part by up to this much in a step. */
const TOLERANCE_PER_STEP = 1e-8;

export default defineWorkload({
  memory: 'mutable',
  params: { molecules: 343, steps: 3 },

  layout(heap, { molecules, steps }) {
    requireWhole('molecules', molecules, 2, 32_768);
    requireWhole('steps', steps, 1, 100);
    return {
      positions: heap.f64(COORDINATES * molecules),
      velocities: heap.f64(COORDINATES * molecules),
      forces: heap.f64(COORDINATES * molecules),
      forceLocks: heap.locks(Math.ceil(molecules / MOLECULES_PER_LOCK)),
      /** The potential and then the kinetic energy of each step. */
      energies: heap.f64(2 * steps),
      energyLock: heap.lock(),
    };
  },

  run({ positions, velocities, forces, forceLocks, energies, energyLock }, cpu, params) {
    const { molecules, steps } = params;
    const box = boxFor(molecules);
    const { first, end } = shareOf(molecules, cpu.id, cpu.count);
    const start = COORDINATES * first;
    const position = new Float64Array(COORDINATES * (end - first)).map((_, at) =>
      initialPosition(start + at, box),
    );
    const velocity = position.map((_, at) => initialVelocity(start + at));
    const force = new Float64Array(position.length);
    positions.write(start, position);
    velocities.write(start, velocity);
    cpu.barrier();
    cpu.startMeasuring();

    for (let step = 0; step < steps; step++) {
      const found = first < end ? interact(positions, first, end, box, cpu) : undefined;
      if (found) addForces(found.forces, forces, forceLocks, first);
      cpu.barrier();

      // Leapfrog: the first kick puts the velocities half a step ahead of the positions.
      const kick = step === 0 ? TIME_STEP / 2 : TIME_STEP;
      forces.read(start, force);
      positions.read(start, position);
      velocities.read(start, velocity);
      let kinetic = 0;
      for (let at = 0; at < position.length; at++) {
        velocity[at]! += (kick * force[at]!) / massAt(at);
        position[at]! += TIME_STEP * velocity[at]!;
        kinetic += quantised((massAt(at) * velocity[at]! ** 2) / 2);
      }
      cpu.compute(CYCLES_PER_COORDINATE * position.length);
      forces.write(start, force.fill(0));
      positions.write(start, position);
      velocities.write(start, velocity);
      if (found)
        addUnderLock(energyLock, energies, 2 * step, Float64Array.of(found.energy, kinetic));
      cpu.barrier();
    }

    cpu.stopMeasuring();
    if (cpu.id !== 0) return undefined;
    return {
      molecules,
      potentialEnergy: energies.get(2 * steps - 2),
      kineticEnergy: energies.get(2 * steps - 1),
    };
  },

  /** Compares every atom, and the energies of every step, with a sequential run. */
  verify(shared, { molecules, steps }) {
    const expected = simulateSequentially(molecules, steps);
    const tolerance = TOLERANCE_PER_STEP * steps;
    const nameOf = (what: string) => (at: number) =>
      `the ${'xyz'[at % 3]} ${what} of site ${Math.floor(at / 3) % 3} of molecule ${Math.floor(at / COORDINATES)}`;
    requireAgreement(copyOf(shared.positions), expected.positions, tolerance, nameOf('position'));
    requireAgreement(copyOf(shared.velocities), expected.velocities, tolerance, nameOf('velocity'));
    requireAgreement(
      copyOf(shared.energies),
      expected.energies,
      tolerance * COORDINATES * molecules,
      (at) => `the ${at % 2 ? 'kinetic' : 'potential'} energy of step ${at >> 1}`,
    );
  },
});

/** Takes the pairs that fall to the molecules from `first` up to `end`. The list wraps around. */
function interact(positions: Values, first: number, end: number, box: Box, cpu: Cpu): Interactions {
  const { molecules } = box;
  const seen = new Float64Array(positions.length);
  const reach = COORDINATES * Math.min(end + (molecules >> 1), first + molecules);
  positions.read(COORDINATES * first, seen.subarray(COORDINATES * first, reach));
  if (reach > seen.length) positions.read(0, seen.subarray(0, reach - seen.length));

  const found = new Interactions(seen, box);
  for (let molecule = first; molecule < end; molecule++) {
    // Of two molecules exactly opposite each other, the earlier takes the pair.
    const partners = (2 * molecule < molecules ? molecules : molecules - 1) >> 1;
    const pairsBefore = found.sitePairs;
    found.addWithin(molecule);
    for (let ahead = 1; ahead <= partners; ahead++)
      found.addBetween(molecule, (molecule + ahead) % molecules);
    cpu.compute(
      CYCLES_PER_MOLECULE_PAIR * partners + CYCLES_PER_SITE_PAIR * (found.sitePairs - pairsBefore),
    );
  }
  return found;
}

/** Each node starts at its own molecules, so that they do not all queue for one lock. */
function addForces(found: Float64Array, forces: Values, locks: Lock[], first: number): void {
  const length = COORDINATES * MOLECULES_PER_LOCK;
  for (let turn = 0; turn < locks.length; turn++) {
    const group = (Math.floor(first / MOLECULES_PER_LOCK) + turn) % locks.length;
    const part = found.subarray(group * length, (group + 1) * length);
    if (part.some((force) => force !== 0))
      addUnderLock(locks[group]!, forces, group * length, part);
  }
}

function addUnderLock(lock: Lock, sums: Values, start: number, amounts: Float64Array): void {
  const old = new Float64Array(amounts.length);
  lock.acquire();
  sums.read(start, old);
  sums.write(
    start,
    old.map((sum, at) => sum + amounts[at]!),
  );
  lock.release();
}
