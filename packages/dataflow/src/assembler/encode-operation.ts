/** The part of an instruction that computes or requests, with its operands and outputs. */
import { OPERATIONS } from '../operations.ts';
import type { Operation } from '../operations.ts';
import { LEFT } from '../program.ts';
import type { Destination, Instruction, Place } from '../program.ts';
import { refuse } from './line-reader.ts';
import type { Operand, Part, Reference } from './listing.ts';
import type { Meaning } from './mnemonics.ts';
import type { BlockScope } from './scope.ts';

export type Encoded = Pick<Instruction, 'operation' | 'operands' | 'outputs' | 'argument' | 'test'>;

export function encodeOperation(part: Part, meaning: Meaning, scope: BlockScope): Encoded {
  const { operation, test, offset } = meaning;
  const { mnemonic } = part;
  const given = [...part.operands];
  const references = [...part.references];
  const argument = offset
    ? offsetOf(given.pop(), part)
    : takeArgument(operation, references, part, scope);

  const [fewest, most] = OPERATIONS[operation].operands;
  const ports: Place[] = [{ kind: 'left' }, { kind: 'right' }];
  const operands =
    given.length > 0 ? given.map((each) => scope.place(each)) : ports.slice(0, fewest);
  if (operands.length < fewest || operands.length > most) {
    const wanted = fewest === most ? `${most}` : `${fewest} or ${most}`;
    const stray = references[0] && operands.length < fewest ? references[0] : undefined;
    if (stray) refuse(stray, `"${stray.name.text}" is not an operand`);
    refuse(
      mnemonic,
      `${mnemonic.text} takes ${wanted} operand${most === 1 ? '' : 's'}` +
        `${offset ? ' before its offset' : ''}, not ${operands.length}`,
    );
  }
  return {
    operation,
    operands,
    outputs: outputsOf(operation, references, part, scope),
    ...(argument !== undefined && { argument }),
    ...(test && { test }),
  };
}

function offsetOf(operand: Operand | undefined, { mnemonic }: Part): number {
  const place = operand?.kind === 'place' ? operand.place : undefined;
  const value = place?.kind === 'literal' ? place.value : undefined;
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0) return value;
  refuse(operand ?? mnemonic, `${mnemonic.text} ends with the number of an entry`);
}

/** An operation that names something has that name first among its references. */
function takeArgument(
  operation: Operation,
  references: Reference[],
  { mnemonic }: Part,
  { file, labels, constants }: BlockScope,
): number | undefined {
  const take = (what: string) => {
    const { name, port } =
      references.shift() ?? refuse(mnemonic, `${mnemonic.text} must name ${what}`);
    if (port !== LEFT) refuse(name, `${mnemonic.text} cannot name a right port`);
    return name;
  };
  switch (operation) {
    case 'call':
    case 'frame':
      return file.blocks.get(take('a block')).index;
    case 'continuation':
      return labels.get(take('a label'));
    case 'aim': {
      const name = take('a block or a label');
      return labels.find(name) ?? file.blocks.get(name).base;
    }
    case 'set-constant':
      return constants.get(take('a constant'));
    default:
      return undefined;
  }
}

/** A thread gives one label for each output, in order. A node gives a list after an arrow. */
function outputsOf(
  operation: Operation,
  labels: Reference[],
  { mnemonic, arrows }: Part,
  scope: BlockScope,
): Destination[][] {
  const names = OPERATIONS[operation].outputs;
  const outputs = names.map((): Destination[] => []);
  const has = `${mnemonic.text} has ${names.length > 0 ? names.join(', ') : 'no output'}`;

  if (operation === 'branch' && arrows.length === 0 && labels.length !== 1)
    refuse(mnemonic, `${mnemonic.text} must name one label to jump to`);
  labels.forEach((label, index) => {
    if (arrows.length > 0) refuse(label, `"${label.name.text}" is not an operand`);
    const output = outputs[index] ?? refuse(label, `no output is left for this label: ${has}`);
    output.push(scope.destination(label));
  });
  for (const arrow of arrows) {
    const index = arrow.output ? names.indexOf(arrow.output.key) : 0;
    const output = outputs[index] ?? refuse(arrow.output ?? arrow, `no such output: ${has}`);
    if (output.length > 0) refuse(arrow, `the output "${names[index]}" already has an arrow`);
    outputs[index] = arrow.targets.map((target) => scope.destination(target));
  }
  return outputs;
}
