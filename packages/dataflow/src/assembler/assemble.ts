/** Hand-written graphs and Monsoon threads. docs/dataflow-assembly.md defines the syntax. */
import type { Block, Instruction, Program } from '../program.ts';
import { SourceError } from '../source-error.ts';
import { verify } from '../verifier.ts';
import { encodeStep } from './encode-step.ts';
import { refuse } from './line-reader.ts';
import type { Section } from './listing.ts';
import { parseListing } from './parse-listing.ts';
import { BlockScope, Names } from './scope.ts';
import type { FileScope } from './scope.ts';

/** Gives a verified program, or throws a SourceError. */
export function assemble(text: string, file: string): Program {
  const listing = parseListing(text);
  const fileScope: FileScope = {
    blocks: new Names('block', ''),
    literals: new Names('literal', '; define it with .literal'),
  };
  for (const { name, value } of listing.literals) fileScope.literals.define(name, value);
  const sections = mainFirst(listing.sections);
  let size = 0;
  sections.forEach(({ name, steps }, index) => {
    fileScope.blocks.define(name, { index, base: size });
    size += steps.length;
  });

  const blocks: Block[] = [];
  const instructions: Instruction[] = [];
  /** The depth of each block's deepest caller, among those that stand before it. */
  const outerDepths = sections.map(() => 0);
  for (const [index, section] of sections.entries()) {
    const { kind, name, parameters, constants, steps } = section;
    const base = instructions.length;
    const scope = new BlockScope(fileScope, section, base);
    checkEntries(section, scope, base);
    const depth = kind === 'function' ? 0 : outerDepths[index]! + (kind === 'loop' ? 1 : 0);
    steps.forEach((step, offset) => {
      const following = offset + 1 < steps.length ? base + offset + 1 : undefined;
      const instruction = encodeStep(step, following, scope);
      const { operation, argument } = instruction;
      if (operation === 'call' || operation === 'frame')
        outerDepths[argument!] = Math.max(outerDepths[argument!]!, depth);
      instructions.push(instruction);
    });
    blocks.push({
      name: index === 0 ? 'main' : name.text,
      kind,
      base,
      size: steps.length,
      entries: parameters.length + 1,
      constants: constants.length,
      frameSize: scope.frameSize,
      depth,
    });
  }

  const program = { file, blocks, instructions };
  verify(program);
  return program;
}

function mainFirst(sections: Section[]): Section[] {
  const main = sections.find(({ name }) => name.key === 'main');
  if (!main) throw new SourceError({ line: 1, column: 1 }, 'the program has no ".function main"');
  if (main.kind !== 'function') refuse(main.name, 'main must be a .function');
  return [main, ...sections.filter((section) => section !== main)];
}

/** Arguments go by position. The labels make sure that those are the positions that were meant. */
function checkEntries({ name, parameters, steps }: Section, scope: BlockScope, base: number): void {
  if (steps.length === 0) refuse(name, `${name.text} has no instructions`);
  parameters.forEach((parameter, index) => {
    if (scope.labels.find(parameter) !== base + index + 1)
      refuse(
        parameter,
        `argument ${index + 1} arrives at instruction ${index + 2} of ${name.text}, ` +
          `which must have the label "${parameter.text}"`,
      );
  });
}
