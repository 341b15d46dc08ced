/** Parameters with which each workload takes moments. */
export const SMALL = {
  fft: '--points 1024',
  lu: '--size 50 --tile 8',
  radix: '--keys 1501 --radix 16',
  ocean: '--size 21 --steps 1',
  barnes: '--bodies 24 --steps 2',
  water: '--molecules 17 --steps 2',
  counter: '--increments 8',
};
