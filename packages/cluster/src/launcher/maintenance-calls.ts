import type { Answer, Operation } from '@floe/machine';
import type { Peer } from './peer.ts';

const PATIENCE_MS = 5000;

/** The maintenance operations that routers have yet to answer. */
export class MaintenanceCalls {
  private readonly open = new Map<number, { peer: Peer; settle(answer?: Answer): void }>();
  private lastId = 0;

  /** Gives nothing if the router leaves, or takes too long. */
  call(peer: Peer, member: string, operation: Operation): Promise<Answer | undefined> {
    const id = ++this.lastId;
    peer.channel.send({ type: 'maintain', id, member, operation });
    return new Promise((resolve) => {
      const settle = (answer?: Answer) => {
        clearTimeout(impatience);
        this.open.delete(id);
        resolve(answer);
      };
      const impatience = setTimeout(settle, PATIENCE_MS);
      this.open.set(id, { peer, settle });
    });
  }

  answered(id: number, answer: Answer): void {
    this.open.get(id)?.settle(answer);
  }

  left(peer: Peer): void {
    for (const call of this.open.values()) if (call.peer === peer) call.settle();
  }
}
