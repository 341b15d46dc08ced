/**
 * The same run in private memory, with none of the parallel program's code. It takes every pair of
 * atoms, rounds nothing, and knows only energies: a force is an energy's slope, found numerically.
 */
import {
  boxFor,
  CHARGES,
  COORDINATES,
  COULOMB,
  DIAMETER,
  initialPosition,
  initialVelocity,
  massAt,
  SPRINGS,
  TIME_STEP,
  WELL_DEPTH,
  type Box,
} from './model.ts';

type Potential = (distance: number) => number;

const NUDGE = 1e-5;

const slopeOf = (potential: Potential, distance: number) =>
  (potential(distance + NUDGE) - potential(distance - NUDGE)) / (2 * NUDGE);

/** `energies` has the potential and then the kinetic energy of each step. */
export function simulateSequentially(molecules: number, steps: number) {
  const box = boxFor(molecules);
  const positions = new Float64Array(COORDINATES * molecules).map((_, at) =>
    initialPosition(at, box),
  );
  const velocities = positions.map((_, at) => initialVelocity(at));
  const energies = [];
  for (let step = 0; step < steps; step++) {
    const { energy, gradient } = landscapeAt(positions, box);
    let kinetic = 0;
    gradient.forEach((slope, at) => {
      velocities[at]! -= ((step === 0 ? 0.5 : 1) * TIME_STEP * slope) / massAt(at);
      positions[at]! += TIME_STEP * velocities[at]!;
      kinetic += 0.5 * massAt(at) * velocities[at]! ** 2;
    });
    energies.push(energy, kinetic);
  }
  return { positions, velocities, energies };
}

function landscapeAt(positions: Float64Array, { side, cutoff }: Box) {
  const potentials = CHARGES.map((_, a) => CHARGES.map((_, b) => unbonded(a, b, cutoff)));
  const gradient = new Float64Array(positions.length);
  let energy = 0;
  const gap = (a: number, b: number, axis: number) => {
    const direct = positions[3 * a + axis]! - positions[3 * b + axis]!;
    return direct - side * Math.floor(direct / side + 0.5);
  };
  const addPair = (a: number, b: number, potential: Potential, range: number) => {
    const x = gap(a, b, 0);
    if (Math.abs(x) >= range) return;
    const distance = Math.sqrt(x ** 2 + gap(a, b, 1) ** 2 + gap(a, b, 2) ** 2);
    if (distance >= range) return;
    energy += potential(distance);
    const slope = slopeOf(potential, distance);
    for (let axis = 0; axis < 3; axis++) {
      const part = (slope * gap(a, b, axis)) / distance;
      gradient[3 * a + axis]! += part;
      gradient[3 * b + axis]! -= part;
    }
  };

  for (let oxygen = 0; oxygen < positions.length / 3; oxygen += 3) {
    for (const { from, to, length, stiffness } of SPRINGS)
      addPair(oxygen + from, oxygen + to, (r) => 0.5 * stiffness * (r - length) ** 2, Infinity);
    for (let site = 0; site < 3; site++) {
      for (let earlier = 0; earlier < oxygen; earlier++)
        addPair(oxygen + site, earlier, potentials[site]![earlier % 3]!, cutoff);
    }
  }
  return { energy, gradient };
}

/** The potential between two kinds of site, less its tangent at the cutoff. */
function unbonded(a: number, b: number, cutoff: number): Potential {
  const coulomb: Potential = (r) => (COULOMB * CHARGES[a]! * CHARGES[b]!) / r;
  const whole: Potential =
    a + b > 0
      ? coulomb
      : (r) => coulomb(r) + 4 * WELL_DEPTH * ((DIAMETER / r) ** 12 - (DIAMETER / r) ** 6);
  const height = whole(cutoff);
  const slope = slopeOf(whole, cutoff);
  return (r) => whole(r) - height - slope * (r - cutoff);
}
