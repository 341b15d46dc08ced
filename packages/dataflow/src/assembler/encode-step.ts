/** Makes one instruction from the parts of a compound. */
import { linksOf, placesRead } from '../instruction-traits.ts';
import { isPure } from '../operations.ts';
import { LEFT } from '../program.ts';
import type { Destination, Instruction } from '../program.ts';
import { encodeOperation } from './encode-operation.ts';
import type { Encoded } from './encode-operation.ts';
import { refuse } from './line-reader.ts';
import type { Part, Step } from './listing.ts';
import { MNEMONICS } from './mnemonics.ts';
import type { BlockScope } from './scope.ts';

/** What each stage of the pipeline is given to do. */
interface Stages {
  operation?: Encoded;
  moves: NonNullable<Instruction['moves']>;
  fork?: Part;
  /** `jump` or `stop`. */
  ending?: Part;
}

/** `following` is the block's next instruction, if it has one. */
export function encodeStep(
  step: Step,
  following: number | undefined,
  scope: BlockScope,
): Instruction {
  const { operation, moves, fork, ending } = stagesOf(step, scope);
  const instruction: Instruction = {
    ...step.at,
    ...(operation ?? { operation: 'identity', operands: [{ kind: 'left' }], outputs: [[]] }),
    ...(moves.length > 0 && { moves }),
    ...(step.keep && { keep: true }),
  };
  const { outputs } = instruction;
  if (fork) {
    if (!isPure(instruction.operation))
      refuse(fork.mnemonic, 'fork combines only with moves and arithmetic');
    outputs[0] = outputs[0]!.concat(fork.references.map((label) => scope.destination(label)));
  }

  let next: Destination | undefined;
  if (ending) next = ending.references[0] && scope.destination(ending.references[0]);
  else if (fallsThrough(step, instruction)) {
    if (following === undefined) refuse(step, 'the thread runs off the end of its block; add stop');
    next = { ip: following, port: LEFT };
  }
  if (next && instruction.operation === 'branch') outputs[1]!.unshift(next);
  else if (next) instruction.next = next;

  if (step.join) instruction.slot = scope.slot(step.join);
  else if (placesRead(instruction).some(({ kind }) => kind === 'right'))
    instruction.slot = scope.newSlots(1);
  if (linksOf(instruction) > 0) instruction.link = scope.newSlots(linksOf(instruction));
  return instruction;
}

const fallsThrough = ({ parts }: Step, { operation }: Instruction): boolean =>
  operation !== 'release' &&
  operation !== 'retire' &&
  parts.every(({ arrows }) => arrows.length === 0);

function stagesOf({ parts }: Step, scope: BlockScope): Stages {
  const stages: Stages = { moves: [] };
  for (const part of parts) {
    const { mnemonic } = part;
    const fill = <Stage extends keyof Stages>(stage: Stage, value: Stages[Stage], what: string) => {
      if (stages[stage]) refuse(mnemonic, `an instruction can have only one ${what}`);
      stages[stage] = value;
    };
    const operate = (encoded: Encoded) => fill('operation', encoded, 'operation or move to v');
    switch (mnemonic.key) {
      case 'mov': {
        const [from, to] = part.operands.map((operand) => scope.place(operand));
        if (!from || !to || part.operands.length > 2 || part.references.length > 0)
          refuse(mnemonic, 'mov takes a source and a destination, as in "mov [fp+0], v"');
        if (to.kind === 'left') {
          const load = { ...part, operands: part.operands.slice(0, 1) };
          operate(encodeOperation(load, { operation: 'identity' }, scope));
        } else if (part.arrows[0]) refuse(part.arrows[0], 'only a move to v has an output');
        else stages.moves.push({ from, to });
        break;
      }
      case 'fork':
        checkLabels(part, (count) => count > 0, 'one or more labels');
        fill('fork', part, 'fork');
        break;
      case 'jump':
        checkLabels(part, (count) => count === 1, 'one label');
        fill('ending', part, 'jump or stop');
        break;
      case 'stop':
        checkLabels(part, (count) => count === 0, 'nothing');
        fill('ending', part, 'jump or stop');
        break;
      default: {
        const meaning = MNEMONICS.get(mnemonic.key);
        if (!meaning) refuse(mnemonic, `there is no instruction "${mnemonic.text}"`);
        operate(encodeOperation(part, meaning, scope));
      }
    }
  }
  return stages;
}

function checkLabels(part: Part, suits: (count: number) => boolean, wanted: string): void {
  const { mnemonic, operands, references, arrows } = part;
  if (operands.length > 0 || arrows.length > 0 || !suits(references.length))
    refuse(mnemonic, `${mnemonic.text} takes ${wanted}`);
}
