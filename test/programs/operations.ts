import assert from 'node:assert/strict';
import { defineWorkload } from 'floe-dsm';

const TYPES = { f64: Float64Array, f32: Float32Array, i32: Int32Array, u8: Uint8Array };

export default defineWorkload({
  layout: (heap) => ({
    arrays: Object.keys(TYPES).map((type) => heap[type](1000)),
    nested: { words: heap.i32(3), empty: heap.f64(0) },
    locks: heap.locks(3),
    guarded: heap.i32(3),
  }),
  run({ arrays, nested: { words, empty }, locks, guarded }, cpu) {
    const last = cpu.id === cpu.count - 1;
    const runs = Object.values(TYPES).map((Type) =>
      Type.from({ length: 777 }, (_, at) => at * 1.5),
    );
    if (last) arrays.forEach((array, index) => array.write(13, runs[index]));
    cpu.barrier();
    arrays.forEach((array, index) => {
      const copy = new runs[index].constructor(777);
      array.read(13, copy);
      assert.deepEqual(copy, runs[index]);
      assert.deepEqual(
        [12, 14, 790].map((at) => array.get(at)),
        [0, runs[index][1], 0],
      );
      for (const bad of [-1, 1000, 0.5, NaN, 2 ** 32, undefined, '1']) {
        assert.throws(() => array.get(bad), RangeError);
        assert.throws(() => array.set(bad, 1), RangeError);
      }
      assert.throws(() => array.read(300, copy), RangeError);
      assert.throws(() => array.write(-1, copy), RangeError);
    });
    empty.read(0, new Float64Array(0));
    assert.throws(() => locks[0].release(), /"locks\[0\]" is not held/);

    for (let round = 0; round < 30; round++) {
      const which = (round + cpu.id) % 3;
      locks[which].acquire();
      guarded.set(which, guarded.get(which) + 1);
      locks[which].release();
      words.add(0, 2);
      for (let old; (old = words.get(1)), words.compareExchange(1, old, old - 1) !== old;);
    }
    if (last) assert.deepEqual([words.exchange(2, 5), words.compareExchange(2, 4, 9)], [0, 5]);
    cpu.barrier();
    const final = [new Int32Array(3), new Int32Array(3)];
    [words, guarded].forEach((array, index) => array.read(0, final[index]));
    return final;
  },
});
