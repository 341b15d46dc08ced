import { defineWorkload } from 'floe-dsm';

export default defineWorkload({
  params: { greeting: 'hello', loudly: false, maxTurns: 1 },
  layout: () => undefined,
  run(_shared, cpu, params) {
    for (let turn = cpu.count - 1; turn >= 0; turn--) {
      if (turn === cpu.id) console.log(`${params.greeting} from`, cpu.id);
      cpu.barrier();
    }
    if (cpu.id === 0) console.error('an aside');
    return {
      params,
      big: 2n ** 64n,
      random: Math.random(),
      now: [Date.now(), +new Date(), performance.now()],
    };
  },
});
