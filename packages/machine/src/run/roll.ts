import type { Command } from './control.ts';

/** The members that can be spoken to, and the answers that they still owe. */
export class Roll {
  private readonly owed: Map<string, number>;
  private excused: ReadonlySet<string> = new Set();
  private waiting: (() => void)[] = [];

  constructor(
    members: readonly string[],
    private readonly send: (member: string, command: Command) => void,
  ) {
    this.owed = new Map(members.map((member) => [member, 0]));
  }

  get present(): string[] {
    return [...this.owed.keys()];
  }

  add(member: string): void {
    this.owed.set(member, 0);
  }

  remove(member: string): void {
    this.owed.delete(member);
    this.settle();
  }

  /** Nobody waits for these members. They still get their commands in order, once they can read. */
  excuse(members: ReadonlySet<string>): void {
    this.excused = members;
    this.settle();
  }

  /** Sends a command that is answered with `done`. */
  tell(command: Command, members = this.present): void {
    for (const member of members) {
      this.owed.set(member, this.owed.get(member)! + 1);
      this.send(member, command);
    }
  }

  answered(member: string): void {
    if (this.owed.has(member)) this.owed.set(member, this.owed.get(member)! - 1);
    this.settle();
  }

  /** Runs `then` once no answer is owed. */
  whenSettled(then: () => void): void {
    this.waiting.push(then);
    this.settle();
  }

  private settle(): void {
    if (this.waiting.length === 0) return;
    if ([...this.owed].some(([member, count]) => count > 0 && !this.excused.has(member))) return;
    const due = this.waiting;
    this.waiting = [];
    for (const then of due) then();
  }
}
