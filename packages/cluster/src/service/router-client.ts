import type { WebSocket } from 'ws';
import { InputError, type Answer } from '@floe/machine';
import { Channel } from '../wire/channel.ts';
import { dial, Refused } from '../wire/dial.ts';
import { clientOptions } from './client-options.ts';
import { fromDeskSchema, type FromDesk, type MachineAtDesk, type ToDesk } from './router-frames.ts';

/** Longer than the launcher waits for a router. */
const PATIENCE_MS = 15_000;

export class LauncherUnreachable extends Error {}

export type RouterRequest = Omit<ToDesk, 'type'>;

export interface RouterVisit extends MachineAtDesk, RouterRequest {
  answers: (Answer | null)[];
}

/** Operates on the routers of a standing cluster. What to ask is decided once the machine is known. */
export async function visitRouters(
  address: string,
  requestFor: (machine: MachineAtDesk) => RouterRequest,
): Promise<RouterVisit> {
  const options = clientOptions(address);
  let impatience: NodeJS.Timeout | undefined;
  const converse = (socket: WebSocket) =>
    new Promise<RouterVisit>((resolve, reject) => {
      let visit: Omit<RouterVisit, 'answers'> | undefined;
      const channel = new Channel<FromDesk, ToDesk>(socket, fromDeskSchema, {
        receive(frame) {
          if (frame.type === 'answers')
            return visit && resolve({ ...visit, answers: frame.answers });
          try {
            const request = requestFor(frame);
            visit = { nodes: frame.nodes, program: frame.program, ...request };
            channel.send({ type: 'operate', ...request });
          } catch (error) {
            reject(error instanceof Error ? error : new Error(String(error)));
            channel.close();
          }
        },
        closed: (reason, refusal) => reject(refusal ?? new Error(reason)),
      });
      impatience = setTimeout(() => channel.cut('it did not answer'), PATIENCE_MS);
    });
  try {
    return await dial(new URL('/routers', address), options, converse);
  } catch (error) {
    const { message } = error as Error;
    if (error instanceof InputError) throw error;
    if (error instanceof Refused)
      throw new InputError(`the cluster at ${address} refused: ${message}`);
    throw new LauncherUnreachable(`the launcher at ${address} is unreachable: ${message}.`);
  } finally {
    clearTimeout(impatience);
  }
}
