import { dirname } from 'node:path';
import type { CommandLine } from '../run/result.ts';
import { fieldsOf, parseValues, textOf, type Field, type Value } from './document.ts';
import { faultsIn, type GivenFault } from './fault-plan.ts';
import { at, canonical, InputError, oneOf } from './input-error.ts';
import { optionNames, readSettings, type Given, type Settings } from './options.ts';
import { formatBytes } from './quantities.ts';
import { refuseNewerResult, RESULT_LIMIT_BYTES } from './result-file.ts';
import { readTextFile } from './text-file.ts';

const CONFIG_LIMIT_BYTES = 2 ** 20;

const WORD_LISTS = ['sources', 'compilerFlags', 'arguments'] as const;

export interface GivenParam {
  name: string;
  /** Nothing for a bare `--flag`. */
  text: string | undefined;
  where: string;
}

export interface ConfigFile {
  settings: Settings;
  program: string | undefined;
  params: GivenParam[];
  commandLine: Partial<CommandLine>;
  faults: GivenFault[];
}

/** Reads options from YAML or JSON, or the `config` of an earlier `result.json`. */
export function readConfigFile(path: string): ConfigFile {
  const whole = readTextFile(path, RESULT_LIMIT_BYTES);
  const text = at(path, () => configOfResult(whole)) ?? whole;
  if (text.length > CONFIG_LIMIT_BYTES) {
    throw new InputError(
      `${path}: a configuration is limited to ${formatBytes(CONFIG_LIMIT_BYTES)}`,
    );
  }
  const file: Omit<ConfigFile, 'settings'> = {
    program: undefined,
    params: [],
    commandLine: {},
    faults: [],
  };
  const given: Given[] = [];
  const seen = new Set<string>();
  for (const field of fieldsOf(parseValues(text, path), 'nodes: 8')) {
    const key = canonical(field.key);
    if (seen.has(key)) throw new InputError(`${field.where}: ${field.key} is given twice`);
    seen.add(key);
    const list = WORD_LISTS.find((name) => canonical(name) === key);
    if (list) file.commandLine[list] = wordsIn(field.value);
    else if (key === 'params') file.params = paramsIn(field.value);
    else if (key === 'fault' || key === 'faults')
      file.faults.push(...faultsIn(field.value, dirname(path)));
    else if (key !== 'program') given.push(...optionsIn(field));
    else if (field.value.kind !== 'empty') file.program = textOf(field.value);
  }
  return { ...file, settings: readSettings(given) };
}

function configOfResult(text: string): string | undefined {
  let result: { schema?: unknown; config?: unknown } | null;
  try {
    result = JSON.parse(text) as typeof result;
  } catch {
    return undefined;
  }
  if (typeof result?.schema !== 'number' || result.config === undefined) return undefined;
  refuseNewerResult(result.schema);
  return JSON.stringify(result.config);
}

function wordsIn(value: Value): string[] {
  if (value.kind === 'list') return value.items.map(textOf);
  if (value.kind === 'empty') return [];
  throw new InputError(`${value.where}: expected a list here, such as [4, 1000]`);
}

function paramsIn(value: Value): GivenParam[] {
  return fieldsOf(value, 'size: 256').map(({ key, value, where }) => ({
    name: key,
    text: textOf(value),
    where: `${where}: ${key}`,
  }));
}

/** A result spells some options in its own way: `costs`, and `timeoutMs` for `timeout`. */
function optionsIn({ key, value, where }: Field): Given[] {
  const inMs = key.endsWith('Ms');
  const spelling = canonical(key) === 'costs' ? 'cost' : key.replace(/Ms$/, '');
  const name = at(where, () => oneOf(spelling, optionNames, 'option'));
  const given = (text: string, place: string) => ({ name, text, where: `${place}: ${key}` });
  if (value.kind === 'empty') return [];
  if (name === 'cost' && value.kind === 'map') {
    return value.fields.map((cost) => given(`${cost.key}=${textOf(cost.value)}`, cost.where));
  }
  const items = name === 'cost' && value.kind === 'list' ? value.items : [value];
  return items.map((item) => given(textOf(item) + (inMs ? 'ms' : ''), item.where));
}
