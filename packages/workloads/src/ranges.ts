export function requireWhole(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new Error(`--${name} must be a whole number from ${least} to ${most}, not ${value}`);
}

export function requirePowerOfTwo(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(Math.log2(value)) && value >= least && value <= most) return;
  throw new Error(`--${name} must be a power of two from ${least} to ${most}, not ${value}`);
}
