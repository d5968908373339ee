/**
 * Runs each contestant on each instance, and returns each contestant's results by name.
 * The order reverses from one instance to the next, so that drift in the machine favours nobody.
 * A first, unrecorded run pays for imports and just-in-time compilation on both sides.
 */
export async function race(contestants, instances) {
  const order = Object.keys(contestants);
  const results = Object.fromEntries(order.map((name) => [name, []]));
  for (const name of order) await contestants[name](instances[0]);
  for (const instance of instances) {
    for (const name of order) results[name].push(await contestants[name](instance));
    order.reverse();
  }
  return results;
}
