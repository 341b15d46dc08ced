import { expect, test } from 'vitest';
import { COMBINATIONS, settingsOf } from '../test/combinations.ts';
import { run } from '../test/pool.ts';
import { randomProgram } from '../test/random-programs.ts';
import { interpret } from '../test/reference.ts';
import { compile } from './compiler/compile.ts';

/** So many programs give each combination one run. The variable asks for a longer search. */
const ROUND = 54;
const PROGRAMS = Number(process.env.FLOE_RANDOM_PROGRAMS ?? ROUND);
const RUNS_EACH = Math.ceil(COMBINATIONS.length / ROUND);

const SEEDS = Array.from({ length: PROGRAMS }, (_, seed) => seed);

/** A program, the reference's value for it, and its compiled forms as they are needed. */
async function subjectFor(seed, dynamic) {
  const { source, args } = randomProgram(seed, { dynamic, budget: 60 });
  const { output } = await interpret(source, { args, bound: 1 });
  return { source, args, output, compiled: {} };
}

test.each(SEEDS)(
  "program %i gives the reference's value and leaves nothing behind",
  async (seed) => {
    const subjects = {};
    for (let turn = 0; turn < RUNS_EACH; turn++) {
      const settings = settingsOf(seed * RUNS_EACH + turn);
      const dynamic = settings.match !== 'static';
      const { source, args, output, compiled } = (subjects[dynamic] ??= await subjectFor(
        seed,
        dynamic,
      ));
      const program = (compiled[settings.threads] ??= compile(source, 'random.id', settings));
      const outcome = run(program, { ...settings, args });
      const replay = `${JSON.stringify({ ...settings, args })}\n${source}\n`;
      expect([outcome.output, outcome.stranded, outcome.liveContexts], replay).toEqual([
        output,
        [],
        0,
      ]);
    }
  },
);
