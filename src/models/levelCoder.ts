import type { Column, FactorColumn } from './chunk.js';

/** A value as text, which for a number is its shortest form. Null is missing. */
export type Level = string | null;

/** Hours, months, years and flight numbers are all below this, and are looked up in an array. */
const SMALL_INTEGERS = 16_384;
const NOT_YET = -2;

/** Turns a column's values into ids, asking `idOf` about each distinct value only now and then. */
export class LevelCoder {
  private smallIntegers: Int32Array | undefined;
  private readonly otherNumbers = new Map<number, number>();
  private lastLevels: readonly string[] | undefined;
  private idOfCode = new Int32Array(0);

  constructor(private readonly idOf: (value: string | number | null) => number) {}

  encode(column: Column, ids: Int32Array): void {
    if (column.kind === 'factor') this.encodeText(column, ids);
    else this.encodeNumbers(column.values, ids);
  }

  private encodeText({ codes, levels }: FactorColumn, ids: Int32Array): void {
    if (levels !== this.lastLevels || levels.length + 1 !== this.idOfCode.length) {
      this.lastLevels = levels;
      this.idOfCode = new Int32Array(levels.length + 1).fill(NOT_YET);
    }
    const known = this.idOfCode;
    for (let row = 0; row < codes.length; row++) {
      const code = codes[row];
      const id = known[code + 1];
      ids[row] = id !== NOT_YET ? id : (known[code + 1] = this.idOf(code < 0 ? null : levels[code]));
    }
  }

  private encodeNumbers(values: Float64Array, ids: Int32Array): void {
    const known = (this.smallIntegers ??= new Int32Array(SMALL_INTEGERS).fill(NOT_YET));
    if (this.otherNumbers.size > SMALL_INTEGERS) this.otherNumbers.clear();
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      const small = value & (SMALL_INTEGERS - 1);
      if (small !== value) ids[row] = this.idOfOther(value);
      else ids[row] = known[small] !== NOT_YET ? known[small] : (known[small] = this.idOf(small));
    }
  }

  private idOfOther(value: number): number {
    let id = this.otherNumbers.get(value);
    if (id === undefined) this.otherNumbers.set(value, (id = this.idOf(Number.isNaN(value) ? null : value)));
    return id;
  }
}

/** Numbers the values that it meets, from 0. */
export class Dictionary<Key> {
  readonly keys: Key[] = [];
  private readonly ids = new Map<Key, number>();

  idOf(key: Key): number {
    let id = this.ids.get(key);
    if (id === undefined) this.ids.set(key, (id = this.keys.push(key) - 1));
    return id;
  }
}

/** Codes a column by its place among known levels. `otherwise` answers for the rest, the missing value included. */
export function coderFor(levels: readonly Level[], otherwise: (missing: boolean) => number): LevelCoder {
  const places = new Map<string | number | null, number>(levels.map((level, place) => [level, place]));
  // One file may read `07` as text and the next as a number.
  const asNumber = (text: string) => (text.trim() === '' ? NaN : Number(text));
  levels.forEach((level, place) => {
    const number = level === null ? NaN : asNumber(level);
    if (!Number.isNaN(number) && !places.has(number)) places.set(number, place);
  });
  return new LevelCoder(
    (value) =>
      places.get(value) ??
      (typeof value === 'string' ? places.get(asNumber(value)) : undefined) ??
      otherwise(value === null),
  );
}
