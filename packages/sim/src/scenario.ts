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
  type Protocol,
} from '@floe/machine';
import { Network } from './network.ts';
import { ScriptedProcessor, type Instruction } from './scripted-processor.ts';
import { Simulation } from './simulation.ts';

/** When so many events complete no access, the machine is getting nowhere. */
const FRUITLESS_EVENTS = 100_000;
const SHARE_OF_PACKETS_DELAYED = 0.1;

/** A machine, and a script for each of its processors. */
export interface Scenario {
  seed: number;
  geometry: Geometry;
  blockBytes: number;
  buffers: number;
  /** Some packets are held up by as much as this, and so are overtaken. */
  longestDelayNs: number;
  faults: readonly Fault[];
  scripts: Instruction[][];
}

export interface ScenarioOutcome {
  /** For each node, what its reads returned and its writes replaced. */
  seen: number[][];
  /** Why the scripts did not finish, if they did not. */
  problem: string | undefined;
  /** How often each kind of fault struck. */
  strikes: { kind: Fault['kind']; count: number }[];
}

/**
 * Runs scripts through the whole stack: controllers, NIUs, transport and switches. Faults last for
 * as long as the scripts get anywhere. The network is then healed, and everything must finish.
 */
export function runScenario(
  protocol: Protocol,
  scenario: Scenario,
  observe?: CellObserver,
): ScenarioOutcome {
  const { events, processors, packetFaults, schedule, applyFaults } = assemble(
    protocol,
    scenario,
    observe,
  );
  const seen = processors.map((processor) => processor.seen);

  /** Says whether events are still happening when progress stops. */
  const runWhileFruitful = (): boolean => {
    let moving = true;
    for (let completed = -1; moving && completed < seen.flat().length;) {
      completed = seen.flat().length;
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
  return { seen, problem, strikes };
}

function assemble(protocol: Protocol, scenario: Scenario, observe: CellObserver | undefined) {
  const { seed, geometry, blockBytes, buffers, longestDelayNs, scripts } = scenario;
  const costs = defaultCosts;
  const simulation = new Simulation(costs);
  const { timer } = simulation;
  const topology = fatTree(geometry.nodes);
  const random = new Random(seed, 'delays');
  const delayNs = () =>
    random.fraction() < SHARE_OF_PACKETS_DELAYED ? random.below(longestDelayNs) : 0;
  const network = new Network(simulation, topology, costs, delayNs);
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
    const processor = new ScriptedProcessor(
      { id, geometry, blockBytes, seed, protocol, buffers, costs, timebase, reach, observe },
      scripts[id]!,
    );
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
