import type { Curiosity } from '../curiosity.ts';
import type { Message } from '../message.ts';
import type { Controller, Demand, Host } from '../protocol.ts';
import { toOffers } from './curious/messages.ts';
import type { OfferTable } from './curious/offer-table.ts';
import type { SubscriberTable } from './curious/subscriber-table.ts';
import type { HomeTable } from './home-table.ts';
import { Home, type SavedHome } from './home.ts';
import type { MemoryTable } from './memory-table.ts';
import { Memory, type SavedMemory } from './memory.ts';
import { toHome, type HomeMessage, type MemoryMessage } from './messages.ts';

export interface Tables {
  memory: MemoryTable;
  home: HomeTable;
  subscriber: SubscriberTable;
  offer: OfferTable;
}

const isForHome = (kind: string) => kind in toHome || kind in toOffers;

export interface Saved {
  memory: SavedMemory;
  home: SavedHome;
}

/** A node plays two parts that share nothing: an attraction memory, and the home of some blocks. */
export class ComaFController implements Controller<Saved> {
  private readonly memory: Memory;
  private readonly home: Home;

  constructor(host: Host, tables: Tables, saved?: Saved) {
    this.memory = new Memory(host, tables.memory, tables.subscriber, saved?.memory);
    this.home = new Home(host, tables.home, tables.offer, saved?.home);
  }

  get satisfied(): boolean {
    return this.memory.satisfied;
  }

  get holdsBack(): boolean {
    return this.memory.holdsBack;
  }

  get curiosity(): Curiosity {
    return this.memory.subscriber;
  }

  request(demand: Demand): number {
    return this.memory.request(demand);
  }

  release(): void {
    this.memory.release();
  }

  disturbsProcessor(kind: string): boolean {
    return !isForHome(kind);
  }

  receive(message: Message): void {
    if (isForHome(message.kind)) this.home.receive(message as HomeMessage);
    else this.memory.receive(message as MemoryMessage);
  }

  displace(): void {
    this.memory.displace();
  }

  unfinished(): string[] {
    return [...this.memory.unfinished(), ...this.home.unfinished()];
  }

  locate(block: number): number | undefined {
    return this.memory.masterOf(block) ?? this.home.locate(block);
  }

  copies(): number[] {
    return [...this.memory.copies(), ...this.home.copies()];
  }

  save(): Saved {
    return { memory: this.memory.save(), home: this.home.save() };
  }
}
