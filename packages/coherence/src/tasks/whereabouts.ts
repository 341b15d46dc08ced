import { creatorOf } from './framelet.ts';
import type { TaskHost } from './host.ts';
import { sightingBody, sightingIn, type Body, type Sighting } from './messages.ts';
import type { TaskKind, TaskMessage } from './messages.ts';

export type SavedWhereabouts = [id: number, sighting: Sighting][];

export type Post = (kind: TaskKind, to: number, id: number, body?: Body, serves?: number) => void;

/**
 * Finds framelets that are elsewhere, since Arctic routes to nodes and not to objects.
 *
 * A creator follows each of its framelets from when it first tries to leave until it has all its
 * operands. Any other node that has sent one on points after it, until the creator has heard.
 */
export class Whereabouts {
  private readonly sightings: Map<number, Sighting>;

  constructor(
    private readonly host: TaskHost,
    private readonly post: Post,
    saved: SavedWhereabouts = [],
  ) {
    this.sightings = new Map(saved);
  }

  /** Where an operand should go next. There is nowhere if its framelet wants no more of them. */
  nextHop(id: number): number | undefined {
    return this.sightings.get(id)?.holder ?? (this.isOwn(id) ? undefined : this.creatorOf(id));
  }

  /** The creator must be listening from now on: news of later moves can overtake the InjectAck. */
  leaving(id: number, epoch: number): void {
    if (this.isOwn(id)) this.sightings.set(id, { holder: this.host.node, epoch });
  }

  left(id: number, sighting: Sighting): void {
    if (this.isOwn(id)) return this.follow(id, sighting);
    this.sightings.set(id, sighting);
    this.post('Moved', this.creatorOf(id), id, sightingBody(sighting));
  }

  arrived(id: number): void {
    if (!this.isOwn(id)) this.sightings.delete(id);
  }

  filled(id: number): void {
    if (this.isOwn(id)) this.sightings.delete(id);
    else this.post('Filled', this.creatorOf(id), id);
  }

  receive(message: TaskMessage): void {
    const { kind, source, block: id } = message;
    if (kind === 'Filled') return this.filled(id);
    const sighting = sightingIn(message);
    if (kind === 'Moved') {
      this.follow(id, sighting);
      this.post('MovedAck', source, id, sightingBody(sighting), source);
    } else if (this.sightings.get(id)?.epoch === sighting.epoch) this.sightings.delete(id);
  }

  save(): SavedWhereabouts {
    return [...this.sightings].sort(([a], [b]) => a - b);
  }

  /** News that comes after later news, or after the framelet has filled, is ignored. */
  private follow(id: number, sighting: Sighting): void {
    const known = this.sightings.get(id);
    if (known && known.epoch < sighting.epoch) this.sightings.set(id, sighting);
  }

  private creatorOf(id: number): number {
    return creatorOf(id, this.host.columns.nodes);
  }

  private isOwn(id: number): boolean {
    return this.creatorOf(id) === this.host.node;
  }
}
