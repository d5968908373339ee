/** A copy of `items` in an order that depends only on `seed`, a positive integer (Fisher–Yates). */
export function shuffled(items, seed) {
  const MODULUS = 2 ** 31 - 1;
  const result = [...items];
  let state = seed;
  for (let last = result.length - 1; last > 0; last--) {
    // Park and Miller's generator: its products are exact in a double.
    state = (state * 48271) % MODULUS;
    const chosen = Math.floor((state / MODULUS) * (last + 1));
    [result[last], result[chosen]] = [result[chosen], result[last]];
  }
  return result;
}
