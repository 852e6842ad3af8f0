// Every draw is a hash of the seed and a row's place in the table, so it does not matter which shard holds the row.

/** Scrambles 32 bits, with the constants of MurmurHash3's last step. */
function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** A hash of a whole number below 2^53. Different salts give unrelated hashes. */
export function hashOf(number: number, salt: number): number {
  return scramble(scramble(number ^ salt) + Math.imul(number / 2 ** 32 + 1, 0x9e3779b9) + salt);
}

/** From 0 up to 1. */
export function uniformOf(hash: number): number {
  return (hash >>> 0) / 2 ** 32;
}

const PURPOSES = ['rows', 'validation', 'round', 'columns', 'sketch'] as const;

export function saltOf(seed: number, purpose: (typeof PURPOSES)[number], turn = 0): number {
  return hashOf(turn, hashOf(seed, scramble(PURPOSES.indexOf(purpose) + 1)));
}

/** As in rowLoops.wat. */
const DRAW_BITS = 14;

/** How often a row is drawn, by the top bits of its hash. With replacement, the count follows Poisson's law. */
export function drawTable(share: number, replace: boolean): Uint8Array {
  const table = new Uint8Array(2 ** DRAW_BITS);
  if (!replace) return table.fill(1, 0, Math.ceil(share * table.length));
  let chance = Math.exp(-share);
  for (let draws = 0, below = 0; draws < 10; chance *= share / ++draws) {
    table.fill(draws, Math.floor(below * table.length));
    below += chance;
  }
  return table;
}

/** A share of the items, at least one, in their order. */
export function drawShare(items: readonly number[], share: number, salt: number): number[] {
  return items
    .toSorted((a, b) => hashOf(a, salt) - hashOf(b, salt))
    .slice(0, Math.max(1, Math.round(share * items.length)))
    .sort((a, b) => a - b);
}
