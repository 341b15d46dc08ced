/**
 * The same run in private memory, with none of the parallel program's code: the tree is made from
 * the top down, by splitting lists of points. Direct summation alone would prove less, because a
 * stale body changes a force by less than the tree's own approximation does.
 */
import { initialBody, OPENING_RATIO, SOFTENING, TIME_STEP, type Vector } from './star-cluster.ts';

interface Clump {
  centre: Vector;
  mass: number;
  /** From nearer than this, the clump must be taken part by part. */
  squaredRange: number;
  parts: Clump[];
}

const AXES = [0, 1, 2] as const;
const vectorOf = (part: (axis: 0 | 1 | 2) => number): Vector => [part(0), part(1), part(2)];

export function simulateSequentially(bodies: number, steps: number) {
  const initial = Array.from({ length: bodies }, (_, body) => initialBody(body));
  const positions = initial.map(({ position }) => position);
  const velocities = initial.map(({ velocity }) => velocity);
  let accelerations: Vector[] = [];
  let work: number[] = [];
  for (let step = 0; step < steps; step++) {
    const reach = positions.flat().reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const root = clumpOf(positions, [0, 0, 0], reach, 1 / bodies);
    accelerations = positions.map(() => [0, 0, 0]);
    work = positions.map((position, body) => addPulls(root, position, accelerations[body]!));
    const kick = step === 0 ? TIME_STEP / 2 : TIME_STEP;
    velocities.forEach((velocity, body) => {
      for (const axis of AXES) {
        velocity[axis] += kick * accelerations[body]![axis];
        positions[body]![axis] += TIME_STEP * velocity[axis];
      }
    });
  }
  return { positions, velocities, accelerations, work };
}

/** The acceleration at a point, from every body and with no tree. */
export function directPull(positions: Vector[], at: Vector): Vector {
  const sum: Vector = [0, 0, 0];
  for (const position of positions) addPull(position, 1 / positions.length, at, sum);
  return sum;
}

function clumpOf(points: Vector[], middle: Vector, half: number, bodyMass: number): Clump {
  const centre = vectorOf((axis) => points.reduce((sum, p) => sum + p[axis], 0) / points.length);
  const mass = bodyMass * points.length;
  if (points.length === 1) return { centre, mass, squaredRange: -1, parts: [] };
  let groups = [points];
  for (const axis of AXES) {
    groups = groups.flatMap((group) => [
      group.filter((point) => point[axis] < middle[axis]),
      group.filter((point) => point[axis] >= middle[axis]),
    ]);
  }
  const parts = groups
    .filter((group) => group.length > 0)
    .map((group) => {
      const inner = vectorOf(
        (axis) => middle[axis] + (group[0]![axis] < middle[axis] ? -half : half) / 2,
      );
      return clumpOf(group, inner, half / 2, bodyMass);
    });
  return { centre, mass, squaredRange: ((2 * half) / OPENING_RATIO) ** 2, parts };
}

/** Returns how many pulls it added. */
function addPulls(clump: Clump, at: Vector, sum: Vector): number {
  if (squaredDistance(clump.centre, at) > clump.squaredRange) {
    addPull(clump.centre, clump.mass, at, sum);
    return 1;
  }
  let pulls = 0;
  for (const part of clump.parts) pulls += addPulls(part, at, sum);
  return pulls;
}

function addPull(from: Vector, mass: number, at: Vector, sum: Vector): void {
  const distance = Math.sqrt(squaredDistance(from, at) + SOFTENING ** 2);
  const scale = mass / (distance * distance * distance);
  for (let axis = 0; axis < 3; axis++) sum[axis]! += scale * (from[axis]! - at[axis]!);
}

export function squaredDistance(a: Vector, b: Vector): number {
  return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2;
}
