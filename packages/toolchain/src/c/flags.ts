import { ProgramError } from '../program-error.ts';

/** Flags whose value may be the next word. */
const TAKES_VALUE = /^-[DUI]$/;
const FOR_CLANG =
  /^(-[DU].+|-O[0-3sgz]?|-Ofast|-std=.+|-w|-W[\w=+-]+|-pedantic|-ansi|-ffast-math|-fwrapv|-f(no-)?(inline|unroll-loops|strict-aliasing))$/s;
/** What a native build needs, and Floe has already or has no use for. */
const NEEDLESS = /^-(g\d?|pthread|lm|lpthread|lrt|latomic|march=.+|mtune=.+)$/;

/** Parts the compiler's flags, each made one word, from the other words of a command. */
export function splitCompilerFlags(words: readonly string[]): { flags: string[]; rest: string[] } {
  const split = { flags: [] as string[], rest: [] as string[] };
  for (let at = 0; at < words.length; at++) {
    let word = words[at]!;
    if (word === '--') return { ...split, rest: [...split.rest, ...words.slice(at)] };
    if (TAKES_VALUE.test(word)) {
      if (!words[at + 1] || words[at + 1] === '--') throw new ProgramError(`${word} needs a value`);
      word += words[++at];
    }
    (isCompilerFlag(word) ? split.flags : split.rest).push(word);
  }
  return split;
}

const isCompilerFlag = (word: string) =>
  FOR_CLANG.test(word) || NEEDLESS.test(word) || /^-I./s.test(word);

export function readCompilerFlags(flags: readonly string[]): {
  forClang: string[];
  folders: string[];
} {
  const stranger = flags.find((flag) => !isCompilerFlag(flag));
  if (stranger !== undefined)
    throw new ProgramError(`${stranger} is not a flag that the C compiler takes here`);
  return {
    forClang: flags.filter((flag) => FOR_CLANG.test(flag)),
    folders: flags.filter((flag) => flag.startsWith('-I')).map((flag) => flag.slice(2)),
  };
}
