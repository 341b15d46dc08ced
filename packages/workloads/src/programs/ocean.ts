/**
 * Wind-driven currents in a square basin. Each time step carries the vorticity along with the flow,
 * and then recovers the flow from it by multigrid. As in SPLASH-2's contiguous version, each node
 * owns a square-ish subgrid that lies in one piece, and reads the borders of its neighbours.
 */
import { defineWorkload, type Cpu } from 'floe-dsm';
import { requireAgreement } from '../agreement.ts';
import {
  BETA,
  DRAG,
  initialVorticity,
  scalesOf,
  V_CYCLES_PER_SOLVE,
  windAt,
} from '../ocean/basin.ts';
import { fill, gather, subgridOf, type Field } from '../ocean/field.ts';
import { allocateLevels, vCycle, type Level } from '../ocean/multigrid.ts';
import { pointsIn, withBorder, type Patch } from '../ocean/patch.ts';
import { relativeResidual, simulateSequentially } from '../ocean/reference.ts';
import { requireWhole } from '../ranges.ts';

const CYCLES_PER_POINT = 25;
/** Rounding differs from the reference's by an amount that grows with the side of the grid. */
const TOLERANCE_PER_ROW = 1e-16;
const LARGEST_RESIDUAL = 0.01;

export default defineWorkload({
  memory: 'mutable',
  params: { size: 66, steps: 2 },

  /** The size counts the shore on both sides. */
  layout(heap, { size, steps }, nodes) {
    requireWhole('size', size, 4, 8194);
    requireWhole('steps', steps, 1, 100);
    return { levels: allocateLevels(heap, size - 2, nodes) };
  },

  run({ levels }, cpu, { size, steps }) {
    const finest = levels[0]!;
    const solve = () => {
      for (let cycle = 0; cycle < V_CYCLES_PER_SOLVE; cycle++) vCycle(levels, cpu);
    };

    const own = subgridOf(finest.source, cpu.id);
    if (own) fill(own, (row, column) => initialVorticity(row, column, finest.side));
    cpu.barrier();
    cpu.startMeasuring();

    solve();
    for (let step = 0; step < steps; step++) {
      advanceVorticity(finest, cpu);
      solve();
    }

    cpu.stopMeasuring();
    if (cpu.id !== 0) return undefined;
    const vorticity = wholeGrid(finest.source, size);
    const sum = wholeGrid(finest.solution, size).reduce(
      (sum, stream, at) => sum - stream * vorticity[at]!,
      0,
    );
    return { size, kineticEnergy: sum / (2 * (size - 1) ** 2) };
  },

  /** Puts the result back into Poisson's equation, and compares every point with a sequential run. */
  verify({ levels }, { size, steps }) {
    const stream = wholeGrid(levels[0]!.solution, size);
    const vorticity = wholeGrid(levels[0]!.source, size);
    const residual = relativeResidual(stream, vorticity, size);
    if (!(residual < LARGEST_RESIDUAL))
      throw new Error(`multigrid left a relative residual of ${residual}`);

    const expected = simulateSequentially(size, steps);
    const tolerance = TOLERANCE_PER_ROW * size * (steps + 1);
    const place = (at: number) => `at row ${Math.floor(at / size)}, column ${at % size}`;
    requireAgreement(
      stream,
      expected.stream,
      tolerance,
      (at) => `the stream function ${place(at)}`,
    );
    requireAgreement(
      vorticity,
      expected.vorticity,
      tolerance,
      (at) => `the vorticity ${place(at)}`,
    );
  },
});

function wholeGrid(field: Field, size: number): Float64Array {
  return gather(field, { top: 0, bottom: size, left: 0, right: size }).values;
}

/** One step of Euler's method, by central differences. */
function advanceVorticity({ side, solution, source }: Level, cpu: Cpu): void {
  const own = subgridOf(source, cpu.id);
  if (!own) return cpu.barrier();
  const stream = gather(solution, withBorder(own.area));
  const vorticity = gather(source, withBorder(own.area));
  // The old borders must be read before they are replaced. Nobody reads the new ones until the
  // solver has passed a barrier of its own.
  cpu.barrier();

  const { spacing, timeStep, viscosity } = scalesOf(side);
  cpu.compute(CYCLES_PER_POINT * pointsIn(own.area));
  fill(own, (row, column) => {
    const byX = (of: Patch) => (of.at(row, column + 1) - of.at(row, column - 1)) / (2 * spacing);
    const byY = (of: Patch) => (of.at(row + 1, column) - of.at(row - 1, column)) / (2 * spacing);
    const jacobian = byX(stream) * byY(vorticity) - byY(stream) * byX(vorticity);
    const diffusion = (viscosity * vorticity.curvature(row, column)) / spacing ** 2;
    const old = vorticity.at(row, column);
    const rate = windAt(row * spacing) - jacobian - BETA * byX(stream) - DRAG * old + diffusion;
    return old + timeStep * rate;
  });
}
