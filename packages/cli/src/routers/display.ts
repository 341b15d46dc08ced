/** What `floe routers` shows a person. */
import { formatCount, type BadLink, type PortReading, type Reading } from '@floe/machine';
import { columns } from '../columns.ts';

const HEADINGS =
  'port link input output credits queued received PACKETS PRIORITY UP DOWN IDLE WAIT errors';

const figure = (count: number) => count.toLocaleString('en-US');

export function describeRouter({ name, mode, control, errorWord, ports }: Reading): string {
  const rows = ports.filter(({ link }) => link !== null).map(portRow);
  const heading = `${name}: ${mode} mode, control ${control}, error word ${errorWord}`;
  return `${heading}\n${columns([HEADINGS.split(' '), ...rows])}`;
}

function portRow(port: PortReading): string[] {
  const { packets, priority, up, down, idle, wait } = port.statistics;
  const counts = [
    port.credits,
    port.queued,
    port.received,
    packets,
    priority,
    up,
    down,
    idle,
    wait,
  ];
  const errors = Object.entries({ ...port.errors, ignored: port.ignored })
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => `${kind} ${figure(count)}`);
  return [
    String(port.port),
    port.connected ? port.link! : `${port.link} (down)`,
    port.input,
    port.output,
    ...counts.map(figure),
    errors.join(', ') || '-',
  ];
}

export function describeBadLink({ name, upward, downward, packets }: BadLink): string {
  const share = `${figure(upward + downward)} of ${formatCount(packets, 'packet')}`;
  return `${name} corrupted ${share}: ${figure(upward)} going up, ${figure(downward)} going down`;
}
