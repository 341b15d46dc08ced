const LIMIT_CHARACTERS = 16 * 2 ** 20;

/** What a program printed on one stream, up to a limit. */
export class Transcript {
  text = '';
  private full = false;

  add(text: string): void {
    if (this.full) return;
    this.full = this.text.length + text.length > LIMIT_CHARACTERS;
    this.text += this.full
      ? `\n[the result keeps only the first ${LIMIT_CHARACTERS} characters]\n`
      : text;
  }
}
