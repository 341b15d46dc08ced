import { LauncherUnreachable, parseAddress, visitRouters, type RouterVisit } from '@floe/cluster';
import {
  at,
  badLinks,
  fatTree,
  formatCount,
  InputError,
  listed,
  Status,
  type BadLink,
  type Reading,
} from '@floe/machine';
import type { Command } from '../command.ts';
import { ExitStatus } from '../exit-status.ts';
import { jsonFlag, textFlag, textOf, textsOf, type Flags } from '../flags.ts';
import { describeBadLink, describeRouter } from '../routers/display.ts';
import { parseRequest } from '../routers/request.ts';

const ACTIONS_HELP = `Actions:
  show                    Counters, statistics and status, and the links that corrupt (the default)
  read ADDRESS            A register: its address in hexadecimal, or control, credits or errors
  write ADDRESS VALUE     The value is in hexadecimal too
  mode MODE               configuration, normal or test
  reset                   Disables every port, and clears the error word
  block PORT              Also unblock, flush, unflush, disable and enable. The last two take
                          -input or -output, for half a port. A port is 0 to 3, or a neighbour
  inject PORT ERROR       frame, idle or credit

The token comes from FLOE_TOKEN or FLOE_TOKEN_FILE.`;

const NO_JOB = 'no job is running, and each job has switches of its own; start one with floe run.';

const ONLY_INPUTS = 'Only damage on the way into the routers shown is counted here.';

/** What `--json` prints. */
interface Findings {
  schema: 1;
  job: { program: string; nodes: number } | null;
  /** The chip's status for the operation, and the value that a read gave. */
  status: number | null;
  value: string | null;
  routers: Reading[];
  silent: string[];
  badLinks: BadLink[];
}

export const routers: Command = {
  usage: 'routers [action..]',
  description: "Read or control the routers of a standing cluster's running job",

  declare: (parser) =>
    parser
      .positional('action', {
        type: 'string',
        description: 'An action from below, with its operands',
      })
      .options({
        cluster: textFlag('The address of the standing cluster', '$FLOE_CLUSTER'),
        router: textFlag('The router, such as r0.0. For show, it may repeat', 'all'),
        json: jsonFlag,
      })
      .example('$0 routers --cluster ws://localhost:7070', '')
      .example('$0 routers read 301 --router r1.0', '')
      .example('$0 routers disable r1.0 --router r0.0', '')
      .epilogue(ACTIONS_HELP),

  async execute(flags) {
    const requestFor = parseRequest(
      [flags.action ?? []].flat().map(String),
      textsOf(flags, 'router'),
    );
    let visit: RouterVisit;
    try {
      visit = await visitRouters(addressIn(flags), ({ nodes }) => requestFor(fatTree(nodes)));
    } catch (error) {
      if (!(error instanceof LauncherUnreachable)) throw error;
      console.error(`floe: ${error.message}`);
      return ExitStatus.aborted;
    }
    const findings = findingsOf(visit);
    const complaint = complaintAbout(findings, visit);
    if (flags.json) console.log(JSON.stringify(findings));
    else if (!complaint || visit.operation.kind === 'look') console.log(describe(findings, visit));
    if (complaint) console.error(`floe: ${complaint.message}`);
    return complaint?.exitStatus ?? ExitStatus.pass;
  },
};

function addressIn(flags: Flags): string {
  const flag = textOf(flags, 'cluster');
  const address = flag ?? process.env.FLOE_CLUSTER;
  if (!address)
    throw new InputError(
      'give --cluster, or set FLOE_CLUSTER, to the address that floe serve listens on, such as ws://localhost:7070',
    );
  return at(flag ? '--cluster' : 'FLOE_CLUSTER', () => parseAddress(address));
}

function findingsOf({ program, nodes, routers: asked, answers }: RouterVisit): Findings {
  const readings = answers.flatMap((answer) => answer?.reading ?? []);
  const byName = new Map(readings.map((reading) => [reading.name, reading]));
  const first = answers.find((answer) => answer !== null);
  return {
    schema: 1,
    job: program === null ? null : { program, nodes },
    status: first?.status ?? null,
    value: first?.value ?? null,
    routers: readings,
    silent: program === null ? [] : asked.filter((name) => !byName.has(name)),
    badLinks: badLinks(fatTree(nodes), { ports: (name) => byName.get(name)?.ports }),
  };
}

function complaintAbout(
  { job, silent, status, routers: [router] }: Findings,
  { operation }: RouterVisit,
): { message: string; exitStatus: number } | undefined {
  const aborted = (message: string) => ({ message, exitStatus: ExitStatus.aborted });
  const failed = (message: string) => ({ message, exitStatus: ExitStatus.fail });
  if (!job) return operation.kind === 'look' ? undefined : aborted(NO_JOB);
  if (silent.length > 0)
    return aborted(`${listed(silent, 'and')} did not answer: crashed, hung, or the job has ended.`);
  if (status === Status.modeError)
    return failed(
      `status 2: ${router!.name} is in ${router!.mode} mode, which hides its configuration; use "floe routers mode configuration" first.`,
    );
  if (status === Status.broadcastRead)
    return failed("status 3: a broadcast address cannot be read; read one port's register.");
  return undefined;
}

function describe(findings: Findings, { operation, nodes }: RouterVisit): string {
  const { job, value, routers: readings } = findings;
  if (!job) return `The cluster has ${formatCount(nodes, 'node')}, but ${NO_JOB}`;
  if (value !== null) return value;
  const tables = readings.map(describeRouter);
  if (operation.kind !== 'look') return tables.join('');
  const verdict = findings.badLinks.map((link) => `Link ${describeBadLink(link)}.`).join('\n');
  return [
    `${job.program} is running on ${formatCount(job.nodes, 'node')}.`,
    ...tables,
    `${verdict || 'No link has corrupted a packet.'}\n${ONLY_INPUTS}`,
  ].join('\n\n');
}
