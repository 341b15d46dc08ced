import type { RunContent } from '../../src/content.ts';
import { section, table, type Child } from '../dom.ts';
import { count, sum } from '../format.ts';

/** Beyond this many nodes, a row gives its range and not each node's count. */
const MOST_COLUMNS = 8;

/** A row for each counter, given by its key and its words, and a column for each node. */
export function counterTable(
  labels: Readonly<Record<string, string>>,
  nodes: readonly { name: string; counts: object | undefined }[],
): Child {
  const heard = nodes.filter(({ counts }) => counts);
  const few = heard.length <= MOST_COLUMNS;
  const rows = Object.entries(labels).flatMap(([key, words]) => {
    const values = heard.flatMap(({ counts }) => (counts as Record<string, number>)[key] ?? []);
    const parts = few ? values : [Math.min(...values), Math.max(...values)];
    return values.length > 0 ? [[words, ...[sum(values), ...parts].map(count)]] : [];
  });
  const titles = ['Total', ...(few ? heard.map(({ name }) => name) : ['Least', 'Most'])];
  const columns = [{ title: 'Counter' }, ...titles.map((title) => ({ title, numeric: true }))];
  return rows.length > 0 && table(columns, rows);
}

export function protocolSection({ result, protocolCounters }: RunContent): Child {
  const nodes = result.nodes.filter(({ modelledNs }) => modelledNs !== undefined);
  const counters = counterTable(
    protocolCounters,
    nodes.map((counts) => ({ name: counts.name, counts })),
  );
  return counters && section(`What ${result.config.protocol} counted`, counters);
}
