/** What a group of rows is made of, and how a measurement is judged. */
import type { Costs, Result, Settings } from '@floe/machine';

/** How far ours may be from the published figure. A claim has no distance: it holds or not. */
export type Tolerance = { percent: number } | { absolute: number } | 'claim';

/** A figure to be met. */
export interface Figure {
  description: string;
  /** Author, title and table. For a figure of our own, how it was worked out. */
  source: string;
  /** Marks a figure that no paper gives. */
  ours?: true;
  published: number;
  unit: string;
  tolerance: Tolerance;
  /** A calibrated figure is a sum of the model's inputs. A predicted one has to emerge. */
  basis: 'calibrated' | 'predicted';
}

/** A number; or for a claim, a number that bears on it, and whether it holds. */
export type Measurement = number | { value: number; holds: boolean };

export type Params = Record<string, number | string | boolean>;

export interface Conditions {
  costs: Costs;
  signal?: AbortSignal | undefined;
  /** Runs a built-in workload or a file under `sim`, and rejects unless it passes. */
  run(program: string, settings: Settings, params: Params): Promise<Result>;
}

/** Figures, by id, that one experiment measures. */
export interface Group<Id extends string = string> {
  /** Marks a group that only `--full` measures: a slow one, or one that is known to disagree. */
  full?: true;
  figures: Record<Id, Figure>;
  measure(
    conditions: Conditions,
  ): Record<NoInfer<Id>, Measurement> | Promise<Record<NoInfer<Id>, Measurement>>;
}

/** Has the compiler check that every figure is measured. */
export const group = <Id extends string>(definition: Group<Id>): Group => definition;

/** A figure beside ours, as `floe validate --json` prints it. */
export interface Row {
  id: string;
  description: string;
  source: string;
  origin: 'paper' | 'ours';
  basis: Figure['basis'];
  published: number;
  measured: number;
  unit: string;
  /** The greatest difference allowed, in `unit`. It is null for a claim. */
  tolerance: number | null;
  ok: boolean;
}

export function judge(id: string, figure: Figure, measurement: Measurement | undefined): Row {
  const { description, source, basis, published, unit } = figure;
  const tolerance = allowance(figure);
  const row = (measured: number, ok: boolean): Row => {
    const origin = figure.ours ? 'ours' : 'paper';
    return { id, description, source, origin, basis, published, measured, unit, tolerance, ok };
  };
  if (tolerance === null && typeof measurement === 'object')
    return row(measurement.value, measurement.holds);
  if (tolerance !== null && typeof measurement === 'number')
    return row(measurement, Math.abs(measurement - published) <= tolerance);
  throw new TypeError(`${id} must be measured as ${tolerance === null ? 'a claim' : 'a number'}`);
}

function allowance({ tolerance, published }: Figure): number | null {
  if (tolerance === 'claim') return null;
  if ('absolute' in tolerance) return tolerance.absolute;
  return Number(((Math.abs(published) * tolerance.percent) / 100).toPrecision(12));
}
