/** The part of a protocol's manual page that is generated from its tables. */
import type { AnyTable, Protocol } from '@floe/coherence';
import { code, markdownTable } from './markdown.ts';

const ORDERS: Record<Protocol['order'], string> = {
  none: 'Messages may arrive in any order.',
  pair: 'Messages between two nodes arrive in the order sent.',
  broadcast: 'Every node receives every message, its sender included, and all in the same order.',
};

function describeTable({ name, states, events, rows }: AnyTable): string[] {
  const glossary = (title: string, entries: Readonly<Record<string, string>>) =>
    markdownTable(
      [title, 'Meaning'],
      Object.entries(entries).map(([term, meaning]) => [code(term), meaning]),
    );
  const cells = Object.entries(rows).flatMap(([state, row]) =>
    Object.keys(events).flatMap((event) => {
      const cell = row[event]!;
      if (cell.kind === 'impossible') return [];
      if (cell.kind === 'park') return [[state, event, '_parked_', '']];
      return [
        [state, event, cell.actions.map((action) => action.name).join(', '), cell.next ?? ''],
      ];
    }),
  );
  return [
    `## The ${name} table`,
    glossary('State', states),
    glossary('Event', events),
    'A pair that is not listed is impossible, and ends the run. No next state means no change.',
    markdownTable(['State', 'Event', 'Actions', 'Next state'], cells),
  ];
}

export function protocolPage({ messages, order, tables, mutants }: Protocol): string {
  const sections = [
    '## Messages',
    ORDERS[order],
    markdownTable(
      ['Message', 'Role', 'Meaning'],
      Object.entries(messages).map(([kind, { role, description }]) => [
        code(kind),
        role,
        description,
      ]),
    ),
    ...tables.flatMap(describeTable),
    '## Mutants',
    markdownTable(
      ['`--mutant`', 'Defect'],
      mutants.map(({ name, description }) => [code(name), description]),
    ),
  ];
  return `${sections.join('\n\n')}\n`;
}
