/**
 * The least value of `cost` on [0, top], by brute force: a grid that is even in x, another that is even in
 * log x, and a ternary search around each of their local minima.
 */
export function leastOn(cost: (x: number) => number, top: number): number {
  const even = Array.from({ length: 201 }, (_, k) => (top * k) / 200);
  const geometric = Array.from({ length: 201 }, (_, k) => top * 10 ** (-(200 - k) / 10));
  let least = Infinity;
  for (const grid of [even, geometric]) {
    const values = grid.map(cost);
    for (const [k, value] of values.entries()) {
      if (value >= values[k - 1] || value > values[k + 1]) continue;
      let [low, high] = [grid[k - 1] ?? 0, grid[k + 1] ?? top];
      for (let round = 0; round < 70; round++) {
        const third = (high - low) / 3;
        if (cost(low + third) < cost(high - third)) high -= third;
        else low += third;
      }
      least = Math.min(least, value, cost(low));
    }
  }
  return least;
}
