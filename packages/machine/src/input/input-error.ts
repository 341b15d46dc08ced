/** Something that the user typed or saved is wrong. The message says what, and what would be valid. */
export class InputError extends Error {}

/** Runs `read`, and says where any `InputError` that it throws came from. */
export function at<Value>(where: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${where}: ${error.message}`) : error;
  }
}

/** Lets `block-size`, `blockSize` and `BLOCK_SIZE` be the same name. */
export const canonical = (name: string): string => name.toLowerCase().replace(/[-_\s]/g, '');

export function listed(words: readonly string[], conjunction: 'and' | 'or'): string {
  if (words.length < 2) return words.join('');
  return `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1)}`;
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function oneOf<Name extends string>(
  text: string,
  names: readonly Name[],
  what?: string,
): Name {
  const name = names.find((candidate) => canonical(candidate) === canonical(text));
  if (name !== undefined) return name;
  const problem = what ? `there is no ${what} ${quoted(text)}` : `${quoted(text)} is not valid`;
  throw new InputError(`${problem}; use ${listed(names, 'or')}`);
}
