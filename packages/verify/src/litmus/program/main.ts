/**
 * The program that runs litmus tests. It is an ordinary one, so every access goes through the
 * protocol. What a node saw leaves by printing: sent through shared memory, the evidence would
 * depend on the protocol that is on trial.
 */
import { defineWorkload, type SharedInt32Array } from 'floe-dsm';
import type { Source } from '../litmus-test.ts';
import { hostClock, modelledClock } from './clock.ts';
import { BLOCK_BYTES, RING_BLOCKS, type BatchReport, type Plan, type Sighting } from './plan.ts';
import { meetingPlace, Rendezvous } from './rendezvous.ts';
import { batchesOf, type Trial } from './trials.ts';

const BLOCK_WORDS = BLOCK_BYTES / Int32Array.BYTES_PER_ELEMENT;

export default defineWorkload({
  params: { plan: '' },
  layout: (heap, _params, nodes) => ({
    locations: heap.i32(RING_BLOCKS * BLOCK_WORDS),
    meeting: meetingPlace(heap, nodes),
  }),

  run({ locations, meeting }, cpu, params) {
    const plan = JSON.parse(params.plan) as Plan;
    const clock = plan.cycleNs === null ? hostClock() : modelledClock(cpu, plan.cycleNs);
    const rendezvous = new Rendezvous(meeting, cpu, clock);

    for (const { first, trials, ticks } of batchesOf(plan, cpu.count)) {
      const sightings: Sighting[] = [];
      const sight = (trial: number, variable: number, value: () => number) => {
        const position = trials[trial]!.code.observed.indexOf(variable);
        if (position >= 0) sightings.push([trial, position, value()]);
      };
      const placements = trials.flatMap(({ code, placements }, trial) =>
        placements.map((placement) => ({
          ...placement,
          trial,
          word: placement.block * BLOCK_WORDS,
          initial: code.variables[placement.variable]!.initial,
        })),
      );

      for (const { writer, word, initial } of placements) {
        if (writer === cpu.id) locations.set(word, initial);
      }
      rendezvous.meet();

      for (const { sharers, word } of placements) if (sharers.includes(cpu.id)) locations.get(word);
      const began = rendezvous.meet();

      trials.forEach((trial, index) => {
        const thread = trial.nodes.indexOf(cpu.id);
        if (thread < 0) return;
        const values = runThread(trial, thread, locations, (tick) => clock.waitUntil(began + tick));
        trial.code.variables.forEach(({ thread: owner }, variable) => {
          if (owner === thread) sight(index, variable, () => values[variable]!);
        });
      });
      clock.waitUntil(began + ticks);
      rendezvous.meet();

      for (const { reader, trial, variable, word } of placements) {
        if (reader === cpu.id) sight(trial, variable, () => locations.get(word));
      }
      const report: BatchReport = { first, trials: trials.length, sightings };
      console.log(JSON.stringify(report));
    }
  },
});

/** Returns the values of the variables, of which only the thread's own registers mean anything. */
function runThread(
  { code, placements, starts }: Trial,
  thread: number,
  locations: SharedInt32Array,
  waitUntil: (tick: number) => void,
): number[] {
  const registers = code.variables.map(({ initial }) => initial);
  const words = new Map(placements.map(({ variable, block }) => [variable, block * BLOCK_WORDS]));
  const read = (source: Source) => ('value' in source ? source.value : registers[source.register]!);
  code.threads[thread]!.forEach((instruction, step) => {
    waitUntil(starts[thread]![step]!);
    switch (instruction.kind) {
      case 'load':
        registers[instruction.register] = locations.get(words.get(instruction.location)!);
        break;
      case 'store':
        locations.set(words.get(instruction.location)!, read(instruction.source));
        break;
      case 'exchange': {
        const word = words.get(instruction.location)!;
        registers[instruction.register] = locations.exchange(word, read(instruction));
        break;
      }
      case 'move':
        registers[instruction.register] = read(instruction.source);
    }
  });
  return registers;
}
