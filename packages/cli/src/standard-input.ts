/** Our standard input, for a C program. It is left alone unless the program reads. */
export class StandardInput {
  private chunks: AsyncIterator<Buffer, undefined> | undefined;
  private unread = Buffer.alloc(0);
  private ended = false;

  /** If `repeatable`, a read waits for all that it asks, so that a pipe's timing cannot change a run. */
  constructor(private readonly repeatable: boolean) {}

  async read(length: number): Promise<Uint8Array> {
    this.chunks ??= process.stdin[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
    const enough = this.repeatable && !process.stdin.isTTY ? length : Math.min(1, length);
    while (this.unread.length < enough && !this.ended) {
      const { value } = await this.chunks.next();
      if (value) this.unread = Buffer.concat([this.unread, value]);
      else this.ended = true;
    }
    const data = Uint8Array.from(this.unread.subarray(0, length));
    this.unread = this.unread.subarray(length);
    return data;
  }

  close(): void {
    if (this.chunks) process.stdin.destroy();
  }
}
