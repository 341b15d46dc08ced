/** Reads the lists of values on a sweep's command line. */
import { faultKinds, InputError, optionNames, paramsInWords, quoted } from '@floe/machine';
import { isCProgram } from '../c-program.ts';
import { isDataflow } from '../dataflow-program.ts';
import { textsOf, type Flags } from '../flags.ts';

/** One value of a setting, and the words that give it to `floe run`, before `--` and after. */
export interface Choice {
  label: string;
  flags: [name: string, text: string][];
  words: string[];
}

export interface Axis {
  name: string;
  choices: Choice[];
}

function itemsOf(text: string, where: string): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.includes(''))
    throw new InputError(`${where}: the list ${quoted(text)} has an empty place`);
  return [...new Set(items)];
}

const flagChoice = (label: string, name: string, text: string): Choice => ({
  label,
  flags: [[name, text]],
  words: [],
});

export function axesIn(flags: Flags, program: string): Axis[] {
  const options = optionNames.flatMap((name): Axis[] => {
    const texts = textsOf(flags, name);
    if (name === 'cost') return texts.map(costAxis);
    if (texts.length === 0) return [];
    return [
      {
        name,
        choices: itemsOf(texts.join(), `--${name}`).map((item) => flagChoice(item, name, item)),
      },
    ];
  });
  const faults = textsOf(flags, 'fault').map(faultAxis);
  const words = (flags['--'] as string[] | undefined) ?? [];
  const axes = [
    ...options,
    ...faults,
    ...(isCProgram(program) || isDataflow(program) ? argumentAxes(words) : paramAxes(words)),
  ];
  // A workload may have a parameter named like an option, and there may be several faults.
  return axes.map((axis, at) => {
    const namesakes = axes.slice(0, at).filter(({ name }) => name === axis.name).length;
    return namesakes > 0 ? { ...axis, name: `${axis.name} ${namesakes + 1}` } : axis;
  });
}

/** `hop=100,200`. */
function costAxis(text: string): Axis {
  const [, name, values] = /^([^=]*)=(.*)$/.exec(text) ?? [];
  if (name === undefined)
    throw new InputError(`--cost: ${quoted(text)} is not name=values, such as hop=100,200`);
  return {
    name,
    choices: itemsOf(values!, '--cost').map((item) => flagChoice(item, 'cost', `${name}=${item}`)),
  };
}

/**
 * `none,chaos,delay:by=1ms,2ms,jitter=1ms`. An item that names a kind starts another fault, one with
 * `=` is the next key of the same fault, and any other is another value of the last key.
 */
function faultAxis(text: string): Axis {
  const faults: { kind: string; keys: [string, string[]][] }[] = [];
  for (const item of text.split(',').map((part) => part.trim())) {
    const [, head, key, value] = /^(?:([^:=]*):)?(?:([^=]*)=)?(.*)$/.exec(item)!;
    const isKind = key === undefined && (/^none$/i.test(item) || item.toLowerCase() in faultKinds);
    const last = faults.at(-1)?.keys.at(-1);
    if (head !== undefined || isKind || faults.length === 0)
      faults.push({ kind: head ?? item, keys: [] });
    else if (key === undefined && !last) faults.push({ kind: item, keys: [] });
    else if (key === undefined) last![1].push(value!);
    if (key !== undefined) faults.at(-1)!.keys.push([key, [value!]]);
  }
  const texts = faults.flatMap(({ kind, keys }) =>
    keys.reduce(
      (starts, [key, values], at) =>
        starts
          .flatMap((start) => values.map((value) => `${start}${at > 0 ? ',' : ':'}${key}=${value}`))
          .slice(0, 1e5),
      [kind],
    ),
  );
  const choices = texts.map((fault) =>
    /^none$/i.test(fault)
      ? { label: 'none', flags: [], words: [] }
      : flagChoice(fault, 'fault', fault),
  );
  return { name: 'fault', choices };
}

const paramAxes = (words: string[]): Axis[] =>
  paramsInWords(words).map(({ name, text = 'true', where }) => ({
    name,
    choices: itemsOf(text, where).map((label) => ({
      label,
      flags: [],
      words: [`--${name}=${label}`],
    })),
  }));

const argumentAxes = (words: string[]): Axis[] =>
  words.map((word, at) => ({
    name: `argument ${at + 1}`,
    choices: word.split(',').map((label) => ({ label, flags: [], words: [label] })),
  }));
