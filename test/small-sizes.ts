/** Parameters with which each workload takes moments. */
export const SMALL = {
  fft: '--points 2048',
  lu: '--size 50 --tile 8',
  radix: '--keys 3001 --radix 16',
  ocean: '--size 21 --steps 1',
  barnes: '--bodies 40 --steps 2',
  water: '--molecules 30 --steps 2',
  counter: '--increments 20',
};
