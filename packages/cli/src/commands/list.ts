import { costTable, faultKinds, protocols } from '@floe/machine';
import { workloads } from '@floe/workloads';
import { columns } from '../columns.ts';
import type { Command } from '../command.ts';
import { ExitStatus } from '../exit-status.ts';
import { jsonFlag } from '../flags.ts';

export const list: Command = {
  usage: 'list',
  description: 'List the workloads, protocols, mutants, faults and costs',
  declare: (parser) => parser.options({ json: jsonFlag }),

  execute(flags) {
    const catalogue = {
      schema: 1,
      workloads: workloads.map(({ name, description, params, presets }) => ({
        name,
        description,
        params,
        presets,
      })),
      protocols: protocols.map(({ name, description, mutants }) => ({
        name,
        description,
        mutants: mutants.map((mutant) => ({ name: mutant.name, description: mutant.description })),
      })),
      faults: Object.entries(faultKinds).map(([name, { description, example }]) => ({
        name,
        description,
        example: example ? `${name}:${example}` : name,
      })),
      costs: Object.entries(costTable).map(([name, cost]) => ({ name, ...cost })),
    };
    const asFlags = (params: object) =>
      Object.entries(params)
        .map(([name, value]) => `--${name} ${value}`)
        .join(' ');
    const sections = {
      'Workloads (floe run NAME -- PARAMETERS)': catalogue.workloads.map((w) => [
        w.name,
        w.description,
        asFlags(w.params),
      ]),
      'Presets (floe run NAME --preset PRESET)': catalogue.workloads.flatMap((w) =>
        Object.entries(w.presets).map(([preset, sizes]) => [w.name, preset, asFlags(sizes)]),
      ),
      'Protocols (--protocol NAME)': catalogue.protocols.map((p) => [p.name, p.description]),
      'Mutants (--mutant NAME, for check, litmus and stress)': catalogue.protocols.flatMap((p) =>
        p.mutants.map((m) => [m.name, p.name, m.description]),
      ),
      'Faults (--fault; add at=TIME or barrier=N to begin later, and for=TIME to end)':
        catalogue.faults.map((f) => [f.example, f.description]),
      'Costs (--cost NAME=VALUE)': catalogue.costs.map((c) => [
        c.name,
        `${c.default} ${c.unit}`,
        c.description,
      ]),
    };
    const text = Object.entries(sections)
      .map(([title, rows]) => `${title}\n${columns(rows)}`)
      .join('\n\n');
    console.log(flags.json ? JSON.stringify(catalogue) : text);
    return Promise.resolve(ExitStatus.pass);
  },
};
