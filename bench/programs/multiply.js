// The same triple loop on shared arrays and on plain ones.

export function multiplyShared(a, b, c, size, firstRow, endRow) {
  for (let i = firstRow; i < endRow; i++) {
    for (let j = 0; j < size; j++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += a.get(i * size + k) * b.get(k * size + j);
      c.set(i * size + j, sum);
    }
  }
}

export function multiplyPlain(a, b, c, size, firstRow, endRow) {
  for (let i = firstRow; i < endRow; i++) {
    for (let j = 0; j < size; j++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += a[i * size + k] * b[k * size + j];
      c[i * size + j] = sum;
    }
  }
}

export const matrix = (size) => new Float64Array(size * size).map((_, at) => (at % 13) - 6);
export const checksum = (values) => values.reduce((sum, value, at) => sum + value * (at % 7), 0);
export const rowsOf = (id, count, size) =>
  [id, id + 1].map((edge) => Math.floor((edge * size) / count));
