/** Checks all that the engine takes for granted, in time linear in the program's size. */
import { linksOf, mayWait, placesRead, placesUsed, placesWritten } from './instruction-traits.ts';
import { isPure, OPERATIONS } from './operations.ts';
import { LEFT, MOST_INSTRUCTIONS, REGISTERS, RIGHT } from './program.ts';
import type { Block, Destination, Instruction, Place, Program } from './program.ts';
import { SourceError } from './source-error.ts';

export function verify(program: Program): void {
  checkLayout(program);
  for (const block of program.blocks) {
    const instructions = program.instructions.slice(block.base, block.base + block.size);
    for (const instruction of instructions) {
      checkShape(instruction);
      checkPlaces(instruction, block);
      checkArgument(instruction, block, program);
      checkDestinations(instruction, block, program);
      checkArgumentsSent(instruction, program);
    }
    checkSlots(instructions, block);
  }
  checkJoinsAreFed(program);
  checkRegisters(program);
}

function refuse({ line, column }: Instruction, message: string): never {
  throw new SourceError({ line, column }, message);
}

const within = (index: number | undefined, size: number, base = 0): boolean =>
  index !== undefined && Number.isInteger(index) && index >= base && index < base + size;

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

const destinationsOf = ({ outputs, next }: Instruction): Destination[] =>
  next ? [...outputs.flat(), next] : outputs.flat();

function checkLayout({ blocks, instructions }: Program): void {
  const refuseAt = (ip: number, message: string): never => {
    const { line, column } = instructions[ip] ?? instructions.at(-1) ?? { line: 1, column: 1 };
    throw new SourceError({ line, column }, message);
  };
  if (blocks.length === 0) refuseAt(0, 'the program has no main');
  if (instructions.length > MOST_INSTRUCTIONS)
    refuseAt(MOST_INSTRUCTIONS, `a program may have at most ${MOST_INSTRUCTIONS} instructions`);
  let end = 0;
  for (const { name, base, size, entries } of blocks.toSorted((a, b) => a.base - b.base)) {
    if (base !== end) refuseAt(base, `${name} does not begin where the block before it ends`);
    if (!within(entries, size, 1))
      refuseAt(base, `${name} needs an entry for its trigger and one for each argument`);
    end += size;
  }
  if (end !== instructions.length) refuseAt(end, 'the blocks do not end with the instructions');
}

function checkShape(instruction: Instruction): void {
  const { operation, operands, outputs, test, next, keep } = instruction;
  const shape = OPERATIONS[operation];
  const [fewest, most] = shape.operands;
  if (operands.length < fewest || operands.length > most) {
    const wanted = `${fewest === most ? '' : `${fewest} or `}${counted(most, 'operand')}`;
    refuse(instruction, `${operation} takes ${wanted}, not ${operands.length}`);
  }
  if (outputs.length !== shape.outputs.length) {
    const wanted = counted(shape.outputs.length, 'output');
    refuse(instruction, `${operation} has ${wanted}, not ${outputs.length}`);
  }
  if (operation === 'branch') {
    if (test === undefined || !isPure(test) || OPERATIONS[test].operands[0] !== 2)
      refuse(instruction, 'a branch needs a test of two operands');
    if (next) refuse(instruction, 'a branch goes on only by its outputs');
  } else {
    if (test !== undefined) refuse(instruction, 'only a branch has a test');
    if (keep && !next) refuse(instruction, 'the thread ends here, so it cannot keep its registers');
  }
  if (operation === 'release' && next)
    refuse(instruction, 'a thread cannot go on in the context that it has released');
}

function checkPlaces(instruction: Instruction, { name, constants, frameSize }: Block): void {
  const slots = new Set<number>();
  for (const place of placesUsed(instruction)) {
    if (place.kind === 'right' && instruction.slot === undefined)
      refuse(instruction, 'only a join has a right value');
    if (place.kind === 'constant' && !within(place.index, constants))
      refuse(instruction, `${name} has no constant ${place.index}`);
    if (place.kind === 'register' && !within(place.index, REGISTERS))
      refuse(instruction, `there is no register t${place.index + 1}`);
    if (place.kind === 'frame') {
      if (!within(place.index, frameSize))
        refuse(instruction, `the frame of ${name} has no slot ${place.index}`);
      slots.add(place.index);
    }
  }
  if (slots.size > 1) refuse(instruction, 'an instruction can read or write only one frame slot');

  const written = new Set<string>();
  for (const place of placesWritten(instruction)) {
    if (place.kind !== 'frame' && place.kind !== 'register')
      refuse(instruction, 'a move goes to a frame slot or a register');
    const key = `${place.kind} ${place.index}`;
    if (written.has(key)) refuse(instruction, 'two moves go to the same place');
    written.add(key);
  }
}

function checkArgument(instruction: Instruction, block: Block, program: Program): void {
  const { operation, argument } = instruction;
  const need = (what: string, size: number, base = 0): void => {
    if (!within(argument, size, base)) refuse(instruction, `${operation} must name ${what}`);
  };
  switch (operation) {
    case 'call':
    case 'frame':
      return need('a block', program.blocks.length);
    case 'continuation':
      return need(`an instruction of ${block.name}`, block.size, block.base);
    case 'aim':
      return need('an instruction', program.instructions.length);
    case 'set-constant':
      return need(`a constant of ${block.name}`, block.constants);
    case 'start':
      if (argument !== undefined) need('an entry', program.instructions.length);
      return;
    default:
  }
}

function checkDestinations(instruction: Instruction, block: Block, program: Program): void {
  for (const { ip, port } of destinationsOf(instruction)) {
    if (!within(ip, block.size, block.base))
      refuse(instruction, `a destination lies outside ${block.name}`);
    const { slot, line } = program.instructions[ip]!;
    if (port !== LEFT && (port !== RIGHT || slot === undefined))
      refuse(instruction, `the instruction on line ${line} is no join, and has no right port`);
  }
}

/** Where a new context goes straight to a `start`, the entry that this names must be there. */
function checkArgumentsSent({ operation, argument, outputs }: Instruction, program: Program): void {
  if (operation !== 'call' && operation !== 'frame') return;
  const { name, entries } = program.blocks[argument!]!;
  for (const { ip, port } of outputs[0]!) {
    const sender = program.instructions[ip]!;
    const isTarget = sender.operands[0]?.kind === (port === LEFT ? 'left' : 'right');
    if (sender.operation === 'start' && isTarget && (sender.argument ?? 0) >= entries)
      refuse(sender, `${name} has no argument ${sender.argument}`);
  }
}

function checkSlots(instructions: Instruction[], { name, frameSize }: Block): void {
  const owners = new Map<number, Instruction>();
  const checkFree = (slot: number, user: Instruction): void => {
    const owner = owners.get(slot);
    if (!owner) return;
    const use = owner.slot === slot ? 'join' : 'link';
    refuse(user, `frame slot ${slot} belongs to the ${use} on line ${owner.line}`);
  };
  const claim = (slot: number, owner: Instruction): void => {
    if (!within(slot, frameSize)) refuse(owner, `the frame of ${name} has no slot ${slot}`);
    checkFree(slot, owner);
    owners.set(slot, owner);
  };
  for (const instruction of instructions) {
    const { operation, slot, link } = instruction;
    if (slot !== undefined) claim(slot, instruction);
    for (let offset = 0; offset < linksOf(instruction); offset++) {
      if (link === undefined) refuse(instruction, `${operation} needs a slot for its link`);
      claim(link + offset, instruction);
    }
  }
  for (const instruction of instructions)
    for (const place of placesUsed(instruction))
      if (place.kind === 'frame') checkFree(place.index, instruction);
}

/** Where a continuation can start a thread, always at the left port. */
function startingPoints({ blocks, instructions }: Program): number[] {
  return [
    ...blocks.flatMap(({ base, entries }) => Array.from({ length: entries }, (_, j) => base + j)),
    ...instructions.flatMap(({ operation, argument }) =>
      operation === 'continuation' || operation === 'aim' ? [argument!] : [],
    ),
  ];
}

function checkJoinsAreFed(program: Program): void {
  const { instructions } = program;
  const fed = new Uint8Array(2 * instructions.length);
  for (const ip of startingPoints(program)) fed[2 * ip + LEFT] = 1;
  for (const { ip, port } of instructions.flatMap(destinationsOf)) fed[2 * ip + port] = 1;
  instructions.forEach((instruction, ip) => {
    if (instruction.slot === undefined) return;
    if (!fed[2 * ip + LEFT]) refuse(instruction, 'nothing feeds the left port of this join');
    if (!fed[2 * ip + RIGHT]) refuse(instruction, 'nothing feeds the right port of this join');
  });
}

const registerBits = (places: Place[]): number =>
  places.reduce((bits, place) => (place.kind === 'register' ? bits | (1 << place.index) : bits), 0);

/** The destinations to which it takes its registers along. */
function keptBy({ keep, next, outputs }: Instruction): Destination[] {
  if (!keep) return [];
  return next ? [next] : outputs.flatMap((output) => output.slice(0, 1));
}

/**
 * Finds the registers that are set on every path to each instruction. A set only shrinks, so an
 * instruction is visited again at most once for each register.
 */
function checkRegisters(program: Program): void {
  const { instructions } = program;
  const set = new Uint8Array(instructions.length);
  const kept = instructions.map(keptBy);
  for (const { ip } of kept.flat()) set[ip] = 2 ** REGISTERS - 1;
  for (const ip of startingPoints(program)) set[ip] = 0;
  instructions.forEach((instruction, from) => {
    if (instruction.slot !== undefined || mayWait(instruction)) set[from] = 0;
    const { outputs, next } = instruction;
    const threads = instruction.keep && !next ? 1 : 0;
    for (const output of outputs) for (const { ip } of output.slice(threads)) set[ip] = 0;
    if (next && !instruction.keep) set[next.ip] = 0;
  });

  const pending = [...instructions.keys()];
  for (let from = pending.pop(); from !== undefined; from = pending.pop()) {
    const leaving = set[from]! | registerBits(placesWritten(instructions[from]!));
    for (const { ip } of kept[from]!) {
      if ((set[ip]! & ~leaving) === 0) continue;
      set[ip]! &= leaving;
      pending.push(ip);
    }
  }

  instructions.forEach((instruction, ip) => {
    for (const place of placesRead(instruction))
      if (place.kind === 'register' && !(set[ip]! & (1 << place.index)))
        refuse(
          instruction,
          `t${place.index + 1} may be unset here: a register lasts only along ">", ` +
            'and not across a join, a fork, a reply or a wait',
        );
  });
}
