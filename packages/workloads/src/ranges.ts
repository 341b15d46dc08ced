export function requireWhole(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new Error(`--${name} must be a whole number from ${least} to ${most}, not ${value}`);
}

export function requirePowerOfTwo(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(Math.log2(value)) && value >= least && value <= most) return;
  throw new Error(`--${name} must be a power of two from ${least} to ${most}, not ${value}`);
}

export function requireChoice(name: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value))
    throw new Error(`--${name} must be one of ${choices.join(', ')}, not "${value}"`);
}

/** On a machine of one node, that node is its own peer. */
export const requirePeer = (peer: number, nodes: number): void =>
  requireWhole('peer', peer, 1, Math.max(1, nodes - 1));
