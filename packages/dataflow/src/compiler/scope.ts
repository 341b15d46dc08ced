import type { Position } from '../source-error.ts';
import { Wire, type Operand } from './graph.ts';
import type { Region } from './region.ts';

/** Stands for a name's value where that is used before it is bound. */
class Forward extends Wire {}

/** A name that is declared, and whose value has not been lowered yet. */
interface Pending {
  region: Region;
  forward?: Forward;
}

/** What the names stand for. Those of a block can be used before they are bound. */
export class Scope {
  private readonly bound = new Map<string, Operand>();
  private readonly pending = new Map<string, Pending>();

  /** Within the text of a built-in, `site` is the call that everything is blamed on. */
  constructor(
    private readonly outer?: Scope,
    readonly site: Position | undefined = outer?.site,
  ) {}

  declare(name: string, region: Region): void {
    this.pending.set(name, { region });
  }

  /**
   * Uses through a forward wire do not cover the value. So a cycle of bindings always feeds the
   * completion signal, and one that is stuck is a deadlock, not a context released too soon.
   */
  bind(name: string, value: Operand, at: Position): void {
    const { region, forward } = this.pending.get(name) ?? {};
    if (region && forward) {
      const completion = region.product();
      // Even a cycle of bare names, as in `a = b; b = a`, must have an instruction to wait at.
      const source = value instanceof Forward ? region.value('identity', [value], at) : value;
      region.token(source, at).onward.push(forward, completion);
    }
    this.bound.set(name, value);
  }

  lookUp(name: string): Operand {
    const known = this.bound.get(name);
    if (known) return known;
    const pending = this.pending.get(name);
    return pending ? (pending.forward ??= new Forward(pending.region)) : this.outer!.lookUp(name);
  }
}
