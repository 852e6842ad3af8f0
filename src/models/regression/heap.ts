import { openWasmHeap } from '../wasmHeap.js';

type Slots = [slots: number, blocks: number, gap: number];
type Tile = [tile: number, sums: number, stride: number, bytes: number, rows: number];

/** The functions of loops.wat, which describes them. */
export interface Loops {
  gather(...args: [...Slots, values: number, coefficients: number, out: number, rows: number]): void;
  addScaled(values: number, coefficient: number, out: number, pairs: number): void;
  fillIn(values: number, ifMissing: number, scale: number, less: number, pairs: number): void;
  multiply(left: number, right: number, out: number, stride: number, rows: number): void;
  addRows(...args: [...Slots, values: number, tile: number, sums: number, stride: number, rows: number]): void;
  addWideRows(...args: [...Slots, values: number, ...Tile]): void;
  addDenseRows(first: number, second: number, ...args: Tile): void;
  addPairs(...args: [...Slots, weights: number, rowOf: number, rows: number]): void;
  decay(x: number, out: number, pairs: number): void;
  substitute(row: number, x: number, count: number, inverse: number): void;
}

const CACHE_LINE = 64;

/** Arrays in the memory that the loops can reach. An array's `byteOffset` is its address. */
export class Heap {
  readonly loops: Loops;
  private readonly buffer: ArrayBuffer;
  private used = 0;

  /** Room enough for some arrays that hold `bytes` between them. */
  static bytesFor(arrays: number, bytes: number): number {
    return bytes + arrays * 2 * CACHE_LINE;
  }

  constructor(readonly bytes: number) {
    ({ buffer: this.buffer, loops: this.loops } = openWasmHeap<Loops>(new URL('./loops.wasm', import.meta.url), bytes));
  }

  /** Lets the memory be handed out again, with whatever it holds. */
  reset(): void {
    this.used = 0;
  }

  numbers(length: number): Float64Array {
    return new Float64Array(this.buffer, this.take(8 * length), length);
  }

  addresses(length: number): Uint32Array {
    return new Uint32Array(this.buffer, this.take(4 * length), length);
  }

  slots(length: number): Uint16Array {
    return new Uint16Array(this.buffer, this.take(2 * length), length);
  }

  /** An odd number of cache lines, so that arrays of one length do not fall on the same ones. */
  private take(bytes: number): number {
    const start = this.used;
    this.used += (Math.ceil(bytes / CACHE_LINE) | 1) * CACHE_LINE;
    return start;
  }
}
