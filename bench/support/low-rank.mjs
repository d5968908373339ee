/** U·diag(singularValues)·Vᵀ, row-major, by the definition. */
export function entriesOf({ U, singularValues, V }) {
  const rank = singularValues.length;
  return Float64Array.from({ length: U.rows * V.rows }, (_, position) => {
    const [i, j] = [Math.floor(position / V.rows), position % V.rows];
    return singularValues.reduce(
      (sum, value, k) => sum + U.data[i * rank + k] * value * V.data[j * rank + k],
      0,
    );
  });
}
