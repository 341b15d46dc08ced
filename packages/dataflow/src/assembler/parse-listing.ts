/** The syntax of a file: its lines, directives and blocks. */
import { MOST_INSTRUCTIONS } from '../program.ts';
import { LineReader, refuse } from './line-reader.ts';
import type { Word } from './line-reader.ts';
import type { Listing, Section } from './listing.ts';
import { parseNewName, parsePrefix, parseStep, parseValue } from './parse-step.ts';
import type { Prefix } from './parse-step.ts';

/** A file that names no version is of version 1, for ever. */
const VERSION = 1;

export function parseListing(text: string): Listing {
  const listing: Listing = { sections: [], literals: [] };
  let prefix: Prefix = { labels: [] };
  let steps = 0;
  const refuseLooseLabel = (): void => {
    const loose = prefix.labels[0] ?? prefix.join;
    if (loose) refuse(loose, 'no instruction follows this label');
  };

  const lines = text.replace(/^\uFEFF+/, '').split(/\r\n?|\n/);
  for (const [index, source] of lines.entries()) {
    const line = new LineReader(source, index + 1);
    if (line.accept('.')) {
      refuseLooseLabel();
      parseDirective(line, listing);
    } else {
      parsePrefix(line, prefix);
      const first = line.peek();
      if (first.kind === 'end') continue;
      if (++steps > MOST_INSTRUCTIONS)
        refuse(first, `a program may have at most ${MOST_INSTRUCTIONS} instructions`);
      sectionOf(first, listing).steps.push(parseStep(line, prefix));
      prefix = { labels: [] };
    }
    line.take('end', 'the end of the line');
  }
  refuseLooseLabel();
  return listing;
}

const sectionOf = (word: Word, { sections }: Listing): Section =>
  sections.at(-1) ?? refuse(word, 'this stands outside any block; begin one with ".function main"');

function parseDirective(line: LineReader, listing: Listing): void {
  const directive = line.take('name', 'a directive');
  const { key } = directive;
  switch (key) {
    case 'version': {
      const version = line.take('number', 'a version');
      if (Number(version.key) !== VERSION)
        refuse(version, `this Floe reads version ${VERSION} of the syntax, not ${version.text}`);
      return;
    }
    case 'function':
    case 'loop':
    case 'thunk': {
      const name = parseNewName(line, 'the name of a block');
      const parameters = parseParameters(line);
      listing.sections.push({ kind: key, name, parameters, slots: [], constants: [], steps: [] });
      return;
    }
    case 'slots':
    case 'constants': {
      const names = sectionOf(directive, listing)[key];
      line.list(() => names.push(parseNewName(line, 'a name')));
      return;
    }
    case 'literal': {
      const name = parseNewName(line, 'a name');
      line.expect('=');
      listing.literals.push({ name, value: parseValue(line) });
      return;
    }
    default:
      refuse(
        directive,
        `there is no directive ".${directive.text}"; ` +
          'use .version, .function, .loop, .thunk, .slots, .constants or .literal',
      );
  }
}

function parseParameters(line: LineReader): Word[] {
  if (!line.accept('(') || line.accept(')')) return [];
  const parameters = line.list(() => line.take('name', 'the label of an entry'));
  line.expect(')');
  return parameters;
}
