/** What the experiments on StarT-Voyager's messages have in common. */
import type { Conditions, Params } from '../figure.ts';

const ROUNDS = 50;

/** The published overheads include the software round each message, so our loops cost nothing. */
export async function modelledNs(
  conditions: Conditions,
  program: string,
  nodes: number,
  params: Params,
): Promise<number> {
  const costs = { ...conditions.costs, loop: 0 };
  return (await conditions.run(program, { nodes, costs }, params)).time.modelledNs;
}

/** Half a round trip. */
export const latencyNs = async (conditions: Conditions, nodes: number, params: Params) =>
  (await modelledNs(conditions, 'pingpong', nodes, { ...params, rounds: ROUNDS })) / (2 * ROUNDS);
