import { formatCount, formatDuration } from '@floe/machine';
import { pageOf } from '@floe/report';
import { networks, sweep, type Sweep, type TrafficConfig } from '@floe/verify/traffic';
import { columns } from '../columns.ts';
import type { Command } from '../command.ts';
import { ExitStatus } from '../exit-status.ts';
import { jsonFlag, textFlag, textOf } from '../flags.ts';
import { interruption } from '../interruption.ts';
import { ProgressLine } from '../progress-line.ts';
import { claimFolder, REPORT, saveIn } from '../run-folder.ts';
import { readTrafficConfig, trafficFlags } from '../traffic-request.ts';

export const traffic: Command = {
  usage: 'traffic',
  description: 'Load a network alone, and measure its latency and throughput',

  declare: (parser) =>
    parser
      .options({
        ...trafficFlags,
        out: textFlag('The folder for result.json and report.html', 'a new one in floe-runs/'),
        json: jsonFlag,
      })
      .example('$0 traffic --pattern hot-spot --load 0.1,0.3,0.5', '')
      .example('$0 traffic --network parc --circuit-switched 20%', ''),

  async execute(flags) {
    const config = readTrafficConfig(flags);
    const folder = claimFolder(textOf(flags, 'out'), 'traffic');
    const line = new ProgressLine();
    const outcome = await sweep(config, {
      signal: interruption(),
      progress: (offered, done) =>
        line.show(`Offering ${offered}: load ${done + 1} of ${config.loads.length}`),
    }).finally(() => line.clear());

    const errors = outcome.points.reduce((sum, point) => sum + point.errors, 0);
    const verdict = errors > 0 ? 'fail' : 'pass';
    const result = { schema: 1, verdict, config, ...outcome };
    const lines = [heading(config, outcome), conclusion(outcome)].join('\n').split(/\n */);
    saveIn(folder, 'result.json', `${JSON.stringify(result, null, 2)}\n`);
    const report = saveIn(
      folder,
      REPORT,
      pageOf({ kind: 'traffic', lines, points: outcome.points }),
    );
    if (flags.json) {
      console.log(JSON.stringify(result));
    } else {
      const parts = [heading(config, outcome), table(config, outcome), conclusion(outcome)];
      if (errors > 0) parts.push(`FAIL: the network made ${formatCount(errors, 'error')}.`);
      parts.push(`The curves are in ${report}`);
      console.log(parts.join('\n\n'));
    }
    return ExitStatus[verdict];
  },
};

const percent = (share: number) => `${Number((100 * share).toPrecision(3))}%`;
const whole = (value: number) => Math.round(value).toLocaleString('en-US');

function heading(config: TrafficConfig, { packetNs }: Sweep): string {
  const { network, nodes, pattern, hotShare, buffers, packetSize, circuitSwitched } = config;
  const hot = hotShare === null ? '' : ` with ${percent(hotShare)} aimed at n0`;
  const circuits = circuitSwitched ? `, ${percent(circuitSwitched)} of them circuit-switched` : '';
  return [
    `${networks[network].title} of ${nodes} nodes, ${pattern} traffic${hot}, seed ${config.seed}`,
    `Packets of ${packetSize} bytes${circuits}; ${formatCount(buffers, 'buffer')} at each input`,
    `Measured for ${formatCount(config.window, 'packet time')} of ${formatDuration(packetNs / 1e6)}, after a warm-up of ${whole(config.warmUp)}`,
  ].join('\n  ');
}

function table({ packetSize }: TrafficConfig, { packetNs, points }: Sweep): string {
  const linkMegabytes = (1000 * packetSize) / packetNs;
  return columns([
    ['Offered', 'Accepted', 'MB/s a node', 'Mean ns', 'p50 ns', 'p99 ns'],
    ...points.map(({ offered, accepted, saturated, latencyNs }) => [
      String(offered),
      accepted.toFixed(3),
      (accepted * linkMegabytes).toFixed(1),
      ...(latencyNs
        ? [latencyNs.mean, latencyNs.p50, latencyNs.p99].map(whole)
        : [saturated ? 'saturated' : 'no packets']),
    ]),
  ]);
}

function conclusion({ points, saturatedFrom }: Sweep): string {
  if (saturatedFrom === null)
    return `The network is not saturated at any load up to ${points.at(-1)!.offered}.`;
  const below = points.findLast(({ offered }) => offered < saturatedFrom);
  const most = Math.max(...points.map(({ accepted }) => accepted));
  return (
    `The network is saturated from an offered load of ${saturatedFrom}` +
    `${below ? `, and keeps up at ${below.offered}` : ', the lowest that was tried'}. ` +
    `It accepted at most ${most.toFixed(3)}.\n` +
    'Past saturation, queues grow for as long as the load lasts, so there is no latency to give.'
  );
}
