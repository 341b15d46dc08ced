import { Fifo, HIGH, NORMAL, type Priority } from '@floe/fabric';
import type { Agenda } from './agenda.ts';
import type { Arrival } from './message.ts';
import type { ServiceProcessor } from './service-processor.ts';
import type { Transport } from './transport/transport.ts';

/** A receive queue in hardware. */
export interface Sink {
  /** Says whether it has dealt with the message. After saying no, call `ReceiveUnit.retry`. */
  accept(arrival: Arrival): boolean;
}

export interface ReceiveParts {
  agenda: Agenda;
  serviceProcessor: ServiceProcessor;
  transport: Transport;
  /** Finds or makes a queue that has not been installed. */
  lookUp(queue: number): Sink | undefined;
}

/** Sorts what arrives by the name of its receive queue. */
export class ReceiveUnit {
  private readonly sinks: (Sink | undefined)[] = [];
  /** For each priority, a message that its queue refuses, and those that came after it. */
  private readonly held = [new Fifo<Arrival>(), new Fifo<Arrival>()] as const;

  constructor(private readonly parts: ReceiveParts) {}

  install(queue: number, sink: Sink): void {
    this.sinks[queue] = sink;
  }

  receive(arrival: Arrival): void {
    const { agenda, serviceProcessor } = this.parts;
    const { queue, priority } = arrival.message;
    if (serviceProcessor.serves(queue)) return serviceProcessor.enqueue(arrival);
    agenda.at(arrival.arrivalNs, () => {
      this.held[priority].push(arrival);
      this.deliver(priority);
    });
  }

  retry(nowNs: number): void {
    for (const priority of [HIGH, NORMAL] as const)
      if (this.held[priority].length > 0) this.parts.agenda.at(nowNs, () => this.deliver(priority));
  }

  private deliver(priority: Priority): void {
    const held = this.held[priority];
    for (let head; (head = held.at(0)) && this.sinkFor(head.message.queue).accept(head);)
      held.shift();
    this.parts.transport.withholdCredits(priority, held.length > 0);
  }

  private sinkFor(queue: number): Sink {
    const sink = this.sinks[queue] ?? this.parts.lookUp(queue);
    if (!sink) throw new RangeError(`there is no receive queue ${queue}`);
    return sink;
  }
}
