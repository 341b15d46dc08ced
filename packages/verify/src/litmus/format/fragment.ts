import { InputError } from '@floe/machine';

/** A stretch of a file, which can say on what line it is wrong. */
export class Fragment {
  readonly text: string;

  constructor(
    private readonly file: string,
    private readonly whole: string,
    private readonly start = 0,
    end = whole.length,
  ) {
    const untrimmed = whole.slice(start, end);
    this.text = untrimmed.trim();
    if (this.text) this.start += untrimmed.length - untrimmed.trimStart().length;
  }

  /** The text in lower case, with one space for each run of white space. */
  get plain(): string {
    return this.text.toLowerCase().replace(/\s+/g, ' ');
  }

  slice(from: number, to = this.text.length): Fragment {
    return new Fragment(this.file, this.whole, this.start + from, this.start + to);
  }

  /** The parts between separators, empty ones too. */
  split(separator: RegExp): Fragment[] {
    let from = 0;
    const parts = [...this.text.matchAll(new RegExp(separator, 'gi'))].map((match) => {
      const part = this.slice(from, match.index);
      from = match.index + match[0].length;
      return part;
    });
    return [...parts, this.slice(from)];
  }

  /** What comes before the first match, and the rest. With no match, the rest is empty. */
  cutAt(pattern: RegExp): [Fragment, Fragment] {
    const index = pattern.exec(this.text)?.index ?? this.text.length;
    return [this.slice(0, index), this.slice(index)];
  }

  refuse(problem: string): never {
    const line = this.whole.slice(0, this.start).split('\n').length;
    throw new InputError(`${this.file}:${line}: ${problem}`);
  }
}
