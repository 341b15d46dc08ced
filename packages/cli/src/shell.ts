/** A command that can be pasted into a POSIX shell, whatever its words hold. */
export function shellCommand(...words: string[]): string {
  return words
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`))
    .join(' ');
}
