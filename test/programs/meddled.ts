/** A real kernel, with random remaps, subscriptions and publications at every barrier. */
import { defineWorkload } from 'floe-dsm';
import lu from '../../packages/workloads/src/programs/lu.ts';

export default defineWorkload({
  ...lu,
  run(shared, cpu, params) {
    const { memory } = cpu;
    const { matrix } = shared;
    const pick = (options) => options[Math.floor(Math.random() * options.length)];
    const column = () => Math.floor(Math.random() * memory.columns);
    let subscription;
    memory.tint(matrix, 'matrix');
    const barrier = () => {
      memory.publish(matrix);
      memory.setColumns(pick(['matrix', 'default']), [column(), column()], {
        reinforce: pick([true, false]),
      });
      subscription?.cancel();
      subscription = memory.subscribe(matrix, {
        mode: pick(['push', 'notify']),
        on: ['publish', 'relocate'],
      });
      cpu.barrier();
    };
    return lu.run(shared, { ...cpu, barrier }, params);
  },
});
