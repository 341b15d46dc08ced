import type { RunContent } from '../../src/content.ts';
import { badge, code, details, element, facts, listing, paragraph, type Child } from '../dom.ts';
import { bytes, count, counted, duration } from '../format.ts';

const LONGEST_OUTPUT = 200;

export function heading({ result, command, faults, block }: RunContent): Child[] {
  const { verdict, error, config, time, totals, nodes, routers, output, dataflow } = result;
  const words =
    config.arguments ?? Object.entries(config.params).map(([name, value]) => `${name}=${value}`);
  const measured = nodes.some(({ modelledNs }) => modelledNs !== undefined);
  const machine = [
    `${counted(config.nodes, 'node')} and ${counted(routers.length, 'router')}`,
    ...(dataflow
      ? [`${config.match} matching`, `${config.timing} timing`, `${config.place} placement`]
      : [config.protocol, `${bytes(block.bytes)} ${block.name}s`]),
    `${config.engine} engine`,
    `seed ${config.seed}`,
    ...faults,
  ];
  const { costs, faults: _faults, params: _params, ...settings } = config;
  const all = (values: object) =>
    facts(
      'settings',
      Object.entries(values).map(([name, value]) => [name, value !== null && String(value)]),
    );
  const shown = JSON.stringify(output);
  return [
    element(
      'h1',
      {},
      badge(verdict),
      ' ',
      config.program,
      ' ',
      element('small', {}, words.join(' ')),
    ),
    paragraph(machine.join(' · ')),
    error !== null &&
      element('pre', { class: 'error', tabindex: '0' }, `${error.kind}: ${error.message}`),
    measured &&
      facts('headline', [
        ['Modelled time', duration(time.modelledNs)],
        ['Wall time', duration(time.runMs * 1e6)],
        ['Misses', !dataflow && count(totals.readMisses + totals.writeMisses)],
        ['Shared accesses', !dataflow && count(totals.reads + totals.writes)],
        ['Cycles', dataflow && count(dataflow.cycles)],
        ['Instructions', dataflow && count(dataflow.instructions)],
        ['Messages', count(totals.messages)],
      ]),
    output !== null &&
      paragraph(
        'Output: ',
        code(shown.length > LONGEST_OUTPUT ? `${shown.slice(0, LONGEST_OUTPUT)}…` : shown),
      ),
    listing(command),
    details('Every setting', all(settings), element('h3', {}, 'Costs'), all(costs)),
  ];
}
