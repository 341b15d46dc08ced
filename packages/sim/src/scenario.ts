import {
  ArcticSwitch,
  defaultCosts,
  expandChaos,
  fatTree,
  FaultSchedule,
  PacketFaults,
  Random,
  type CellObserver,
  type Fault,
  type Geometry,
  type Node,
  type NodeParts,
  type Protocol,
} from '@floe/machine';
import { Network } from './network.ts';
import { Simulation } from './simulation.ts';

/** When so many events complete no access, the machine is getting nowhere. */
const FRUITLESS_EVENTS = 100_000;
const SHARE_OF_PACKETS_DELAYED = 0.1;

/** A processor that has no thread, with the node that it drives. */
export interface Driver {
  readonly node: Node;
  /** How many operations it has completed. */
  readonly progress: number;
  readonly finished: boolean;
  start(): void;
}

export type DriverParts = Omit<NodeParts, 'frames' | 'interrupt'>;

/** A small machine, and what befalls it. */
export interface Scenario {
  seed: number;
  geometry: Geometry;
  blockBytes: number;
  buffers: number;
  /** Some packets are held up by as much as this, and so are overtaken. */
  longestDelayNs: number;
  faults: readonly Fault[];
}

export interface ScenarioOutcome<Processor> {
  processors: Processor[];
  /** Why they did not finish, if they did not. */
  problem: string | undefined;
  /** How often each kind of fault struck. */
  strikes: { kind: Fault['kind']; count: number }[];
}

/**
 * Runs processors through the whole stack: controllers, NIUs, transport and switches. Faults last for
 * as long as the processors get anywhere. The network is then healed, and everything must finish.
 */
export function runScenario<Processor extends Driver>(
  protocol: Protocol,
  scenario: Scenario,
  create: (parts: DriverParts) => Processor,
  observe?: CellObserver,
): ScenarioOutcome<Processor> {
  const { events, processors, packetFaults, schedule, applyFaults } = assemble(
    protocol,
    scenario,
    create,
    observe,
  );
  const progress = () => processors.reduce((sum, processor) => sum + processor.progress, 0);

  /** Says whether events are still happening when progress stops. */
  const runWhileFruitful = (): boolean => {
    let moving = true;
    for (let completed = -1; moving && completed < progress();) {
      completed = progress();
      for (let count = 0; moving && count < FRUITLESS_EVENTS; count++) moving = events.step();
    }
    return moving;
  };

  const runToEnd = (): string | undefined => {
    schedule.start();
    for (const processor of processors) processor.start();
    runWhileFruitful();
    schedule.heal();
    applyFaults();
    const moving = runWhileFruitful();
    const open = processors.flatMap(({ node }, id) =>
      node.controller.unfinished().map((line) => `at n${id}, ${line}`),
    );
    if (moving) return ['livelock: the machine never came to rest', ...open].join('; ');
    if (open.length === 0 && processors.every(({ finished }) => finished)) return undefined;
    return ['deadlock: an access waits, but no message is on its way', ...open].join('; ');
  };

  let problem: string | undefined;
  try {
    problem = runToEnd();
  } catch (error) {
    problem = (error as Error).message;
  }
  const strikes = schedule.records.map(({ kind, count }, index) => ({
    kind,
    count: count + packetFaults.struck[index]!,
  }));
  return { processors, problem, strikes };
}

function assemble<Processor extends Driver>(
  protocol: Protocol,
  scenario: Scenario,
  create: (parts: DriverParts) => Processor,
  observe: CellObserver | undefined,
) {
  const { seed, geometry, blockBytes, buffers, longestDelayNs } = scenario;
  const costs = defaultCosts;
  const simulation = new Simulation(costs);
  const { timer } = simulation;
  const topology = fatTree(geometry.nodes);
  const random = new Random(seed, 'delays');
  const delayNs = () =>
    random.fraction() < SHARE_OF_PACKETS_DELAYED ? random.below(longestDelayNs) : 0;
  const network = new Network(simulation, topology, { costs, buffers, delayNs });
  const faults = expandChaos(scenario.faults, seed, topology, 'sim');
  const packetFaults = new PacketFaults({ faults, topology, seed, buffers, timer });

  const processors = topology.nodes.map((name, id) => {
    const timebase = network.timebaseFor(
      name,
      faults.some(({ node }) => node === name),
    );
    const reach = {
      paths: (peer: number) => topology.paths(id, peer),
      patienceMs: Infinity,
      silent() {},
    };
    const processor = create({
      id,
      geometry,
      blockBytes,
      seed,
      protocol,
      buffers,
      costs,
      timebase,
      reach,
      observe,
    });
    network.add(name, packetFaults.guard(name, [processor.node.niu.transport]));
    return processor;
  });
  for (const { name, ports } of topology.switches)
    network.add(name, packetFaults.guard(name, new ArcticSwitch(ports, buffers).ports));
  network.inflict();

  const applyFaults = () => {
    packetFaults.active = schedule.flags;
    network.inflict(schedule.outages);
  };
  const schedule = new FaultSchedule(faults, timer, applyFaults);
  return { events: simulation.events, processors, packetFaults, schedule, applyFaults };
}
