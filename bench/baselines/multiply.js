import { checksum, matrix, multiplyPlain } from '../programs/multiply.js';

const [size, rounds] = process.argv.slice(2).map(Number);
const [a, b, c] = [0, 1, 2].map(() => matrix(size));
multiplyPlain(a, b, c, size);
const began = performance.now();
for (let round = 0; round < rounds; round++) multiplyPlain(a, b, c, size);
console.log(JSON.stringify({ ms: performance.now() - began, checksum: checksum(c) }));
