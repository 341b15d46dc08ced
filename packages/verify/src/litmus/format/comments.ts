import { Fragment } from './fragment.ts';

/** A quoted description, a comment to the end of the line, or the opening of a longer one. */
const OPENING = /"[^"\n]*"|(?<=^|[\s;)}\]])(?:#|\/\/).*|\(\*|\/\*|<</g;

/** Only `(* *)` nests. Between `<<` and `>>` are directions for other tools. */
const CLOSINGS: Readonly<Record<string, RegExp>> = {
  '(*': /\(\*|\*\)/g,
  '/*': /\*\//g,
  '<<': />>/g,
};

/** A file with its comments blanked out, so that every line keeps its number. */
export function withoutComments(file: string, text: string): Fragment {
  const opening = new RegExp(OPENING);
  let kept = '';
  for (let match; (match = opening.exec(text));) {
    const closing = CLOSINGS[match[0]];
    const end = closing ? endOf(text, opening.lastIndex, closing) : opening.lastIndex;
    if (end === undefined) {
      return new Fragment(file, text, match.index).refuse(
        `the comment that "${match[0]}" opens is never closed`,
      );
    }
    kept += text.slice(kept.length, match.index);
    kept += text.slice(match.index, end).replace(/[^\n]/g, ' ');
    opening.lastIndex = end;
  }
  return new Fragment(file, kept + text.slice(kept.length));
}

function endOf(text: string, from: number, marks: RegExp): number | undefined {
  let depth = 1;
  for (const { 0: mark, index } of text.slice(from).matchAll(marks)) {
    depth += mark === '(*' ? 1 : -1;
    if (depth === 0) return from + index + mark.length;
  }
  return undefined;
}
