/** What a key stands for. Codes of different kinds expire apart. */
export type Kind = 'airport' | 'carrier' | 'station' | 'route' | 'slot' | 'network';

// 2^256 is far from overflow, and scaling by it rounds nothing.
const HALF_LIVES_PER_ERA = 256;

/**
 * The weight of a value seen now. Letting it double every half-life comes to the same as halving all older weights,
 * but touches no tally until an era ends.
 */
class Weight {
  now = 1;
  readonly tallies: Tally[] = [];

  constructor(readonly halfLife: number) {}

  move(from: number, to: number): void {
    const eraMinutes = this.halfLife * HALF_LIVES_PER_ERA;
    const era = Math.floor(to / eraMinutes);
    const erasPassed = era - Math.floor(from / eraMinutes);
    if (erasPassed > 0) for (const tally of this.tallies) tally.scale(2 ** (-HALF_LIVES_PER_ERA * erasPassed));
    this.now = 2 ** ((to - era * eraMinutes) / this.halfLife);
  }
}

/** For each key, a count of values and their sum, in which a value fades with its age. */
export class Tally {
  /** Count, then sum, for each key. */
  cells = new Float64Array(2);

  constructor(
    readonly kind: Kind,
    private readonly weight: Weight,
  ) {}

  /** A negative `count` takes a value back, which is exact only in a tally that never fades. */
  add(key: number, value: number, count = 1): void {
    if (2 * key >= this.cells.length) this.grow(key);
    const weight = count * this.weight.now;
    this.cells[2 * key] += weight;
    this.cells[2 * key + 1] += weight * value;
  }

  count(key: number): number {
    return 2 * key < this.cells.length ? this.cells[2 * key] / this.weight.now : 0;
  }

  /** The mean, as if `prior` had just been seen `priorCount` times: thin or stale evidence counts for little. */
  mean(key: number, prior = 0, priorCount = 1): number {
    if (2 * key >= this.cells.length) return prior;
    const weight = priorCount * this.weight.now;
    const count = this.cells[2 * key] + weight;
    return count > 0 ? (this.cells[2 * key + 1] + weight * prior) / count : prior;
  }

  scale(factor: number): void {
    for (let i = 0; i < this.cells.length; i++) this.cells[i] *= factor;
  }

  private grow(key: number): void {
    const cells = new Float64Array(2 * (key + 1 + (key >> 2)));
    cells.set(this.cells);
    this.cells = cells;
  }
}

/** All tallies of the live features, on one clock of minutes. */
export class Tallies {
  private readonly weights: Weight[] = [];
  private readonly all: Tally[] = [];

  fading(kind: Kind, halfLifeMinutes: number): Tally {
    let weight = this.weights.find(({ halfLife }) => halfLife === halfLifeMinutes);
    if (!weight) this.weights.push((weight = new Weight(halfLifeMinutes)));
    const tally = new Tally(kind, weight);
    weight.tallies.push(tally);
    this.all.push(tally);
    return tally;
  }

  lasting(kind: Kind): Tally {
    const tally = new Tally(kind, new Weight(Infinity));
    this.all.push(tally);
    return tally;
  }

  move(from: number, to: number): void {
    for (const weight of this.weights) weight.move(from, to);
  }

  clear(kind: Kind, keys: readonly number[]): void {
    for (const tally of this.all) {
      if (tally.kind === kind) for (const key of keys) tally.cells.fill(0, 2 * key, 2 * key + 2);
    }
  }

  snapshot(): Float64Array[] {
    return this.all.map((tally) => tally.cells.slice());
  }

  restore(snapshot: readonly Float64Array[], now: number): void {
    this.all.forEach((tally, i) => (tally.cells = new Float64Array(snapshot[i])));
    this.move(now, now);
  }
}
