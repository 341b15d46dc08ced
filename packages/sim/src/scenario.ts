import {
  ArcticSwitch,
  defaultCosts,
  fatTree,
  Random,
  type CellObserver,
  type Geometry,
  type Port,
  type Protocol,
} from '@floe/machine';
import { ScriptedProcessor, type Instruction } from './scripted-processor.ts';
import { Simulation } from './simulation.ts';

/** A run in which so many events complete no access is going round in circles. */
const LIVELOCK_EVENTS = 200_000;
const SHARE_OF_PACKETS_DELAYED = 0.1;

/** A machine, and a script for each of its processors. */
export interface Scenario {
  seed: number;
  geometry: Geometry;
  blockBytes: number;
  buffers: number;
  /** Some packets are held up by as much as this, and so are overtaken. */
  longestDelayNs: number;
  scripts: Instruction[][];
}

export interface ScenarioOutcome {
  /** For each node, what its reads returned and its writes replaced. */
  seen: number[][];
  /** Why the scripts did not finish, if they did not. */
  problem: string | undefined;
}

/** Runs scripts through the whole stack: controllers, NIUs, transport and switches. */
export function runScenario(
  protocol: Protocol,
  scenario: Scenario,
  observe?: CellObserver,
): ScenarioOutcome {
  const { seed, geometry, blockBytes, buffers, longestDelayNs, scripts } = scenario;
  const simulation = new Simulation(defaultCosts);
  const { events } = simulation;
  const topology = fatTree(geometry.nodes);
  const processors = scripts.map((script, id) => {
    const parts = {
      id,
      geometry,
      protocol,
      buffers,
      costs: defaultCosts,
      timebase: simulation,
      observe,
    };
    return new ScriptedProcessor(parts, blockBytes, script, events);
  });
  const ports = new Map<string, readonly Port[]>([
    ...processors.map(({ node }, id) => [topology.nodes[id]!, [node.niu.transport]] as const),
    ...topology.switches.map(
      (plan) => [plan.name, new ArcticSwitch(plan.ports, buffers).ports] as const,
    ),
  ]);
  const random = new Random(seed, 'delays');
  const delayNs = () =>
    random.fraction() < SHARE_OF_PACKETS_DELAYED ? random.below(longestDelayNs) : 0;
  simulation.connect(topology, ({ name, port }) => ports.get(name)![port]!, delayNs);

  const seen = processors.map((processor) => processor.seen);
  const runToEnd = (): string | undefined => {
    for (const processor of processors) processor.start();
    let moving = true;
    for (let completed = -1; moving && completed < seen.flat().length;) {
      completed = seen.flat().length;
      for (let count = 0; moving && count < LIVELOCK_EVENTS; count++) moving = events.step();
    }
    const open = processors.flatMap(({ node }, id) =>
      node.controller.unfinished().map((line) => `at n${id}, ${line}`),
    );
    if (moving) return ['livelock: the machine never came to rest', ...open].join('; ');
    if (open.length === 0 && processors.every(({ finished }) => finished)) return undefined;
    return ['deadlock: an access waits, but no message is on its way', ...open].join('; ');
  };
  try {
    return { seen, problem: runToEnd() };
  } catch (error) {
    return { seen, problem: (error as Error).message };
  }
}
