/** A workload's parameters, each read as the type of its default. */
import type { ParamValue } from '@floe/processor';
import type { GivenParam } from './config-file.ts';
import { at, InputError, oneOf, quoted } from './input-error.ts';
import { parseNumber } from './quantities.ts';

/** Splits the words after `--` into names and values. */
export function paramsInWords(words: readonly string[]): GivenParam[] {
  const given: GivenParam[] = [];
  for (let index = 0; index < words.length; index++) {
    const [, name, inline] = /^--([^=]+)(?:=(.*))?$/s.exec(words[index]!) ?? [];
    if (!name)
      throw new InputError(
        `after --, parameters take the form --name value, not ${quoted(words[index]!)}`,
      );
    const hasValue = inline === undefined && words[index + 1]?.startsWith('--') === false;
    given.push({ name, text: hasValue ? words[++index] : inline, where: `--${name}` });
  }
  return given;
}

export function resolveParams(
  defaults: Readonly<Record<string, ParamValue>>,
  given: readonly GivenParam[],
): Record<string, ParamValue> {
  const params = { ...defaults };
  const names = Object.keys(defaults);
  for (const { name, text, where } of given) {
    at(where, () => {
      if (names.length === 0) throw new InputError('this program has no parameters');
      const key = names.includes(name) ? name : oneOf(name, names, 'parameter');
      params[key] = parseLike(defaults[key]!, text);
    });
  }
  return params;
}

function parseLike(example: ParamValue, text: string | undefined): ParamValue {
  if (typeof example === 'boolean') return oneOf(text ?? 'true', ['true', 'false']) === 'true';
  if (text === undefined)
    throw new InputError(`it needs a value, such as ${JSON.stringify(example)}`);
  return typeof example === 'number' ? parseNumber(text) : text;
}
