import type { Result } from '@floe/machine';
import { wasMeasured } from '../comparison.ts';
import { isDataflow } from '../dataflow-program.ts';
import type { PlannedRun } from './plan.ts';
import type { Outcome } from './runner.ts';

type Value = string | number | undefined;

/** A spreadsheet would run text that begins like a formula, so such text gets an apostrophe. */
function cellOf(value: Value): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** What was not measured is left empty. */
function figuresOf(result: Result): Record<string, Value> {
  if (!wasMeasured(result)) return {};
  const { time, totals, missLatency, profile, output } = result;
  const { messaging, ...counters } = totals;
  return {
    ...time,
    ...counters,
    ...messaging,
    ...result.tasks,
    ...Object.fromEntries(
      Object.entries(result.dataflow ?? {}).filter(([, value]) => typeof value === 'number'),
    ),
    ...profile?.missCauses,
    missNsP50: missLatency.modelledNs.p50 || undefined,
    missNsP99: missLatency.modelledNs.p99 || undefined,
    output: typeof output === 'number' || typeof output === 'string' ? output : undefined,
  };
}

export function csvOf(runs: readonly (readonly [PlannedRun, Outcome])[]): string {
  const parts = runs.map(([{ name, settings, request }, outcome]) => {
    const result = 'result' in outcome ? outcome.result : undefined;
    const { nodes, protocol, engine } = result?.config ?? request.config;
    const verdict = {
      verdict: result?.verdict ?? 'refused',
      errorKind: result?.error?.kind,
      error: ('refusal' in outcome ? outcome.refusal : result?.error?.message)?.replace(
        /\s*\n\s*/g,
        ' ',
      ),
    };
    const common = {
      run: name,
      program: request.program,
      nodes,
      protocol: isDataflow(request.program) ? undefined : protocol,
      engine,
      seed: result?.config.seed,
    };
    const outcomes: Record<string, Value> = { ...verdict, ...(result && figuresOf(result)) };
    const chosen: Record<string, Value> = { ...common, ...settings };
    return { chosen, outcomes };
  });
  const namesIn = (key: 'chosen' | 'outcomes') => [
    ...new Set(parts.flatMap((part) => Object.keys(part[key]))),
  ];
  const [settings, figures] = [namesIn('chosen'), namesIn('outcomes')];
  const rows = parts.map(({ chosen, outcomes }) => [
    ...settings.map((name) => chosen[name]),
    ...figures.map((name) => outcomes[name]),
  ]);
  // A workload's parameter may be named like a counter.
  const heading = [
    ...settings.map((name) => (figures.includes(name) ? `${name} (setting)` : name)),
    ...figures,
  ];
  return [heading, ...rows].map((row) => `${row.map(cellOf).join()}\n`).join('');
}
