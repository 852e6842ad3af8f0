import { openWasmHeap } from '../wasmHeap.js';

/** The functions of rowLoops.wat, which describes them. Their arguments are addresses and counts. */
export interface RowLoops {
  bin(values: number, rows: number, edges: number, half: number, out: number): void;
  draw(keys: number, roles: number, rows: number, salt: number, table: number, order: number, draws: number): number;
  descend(forks: number, block: number, order: number, nodes: number, rows: number, levels: number): void;
  settle(values: number, nodes: number, rows: number, sums: number): void;
  credit(forks: number, values: number, from: number, to: number, rows: number, credits: number, stride: number): void;
  pick(
    slots: number,
    order: number,
    nodes: number,
    draws: number,
    gradients: number,
    rows: number,
    picks: number,
  ): number;
  tally(picks: number, end: number, scale: number): void;
  addColumn(picks: number, end: number, column: number, cells: number, shift: number): void;
  addFourColumns(picks: number, end: number, ...columnsAndCells: number[]): void;
}

export interface Heap {
  readonly buffer: ArrayBuffer;
  readonly loops: RowLoops;
}

const CACHE_LINE = 64;

/** Hands out addresses. A heap never grows, so it is planned whole. */
export class Layout {
  /** Address 0 stands for none. */
  size = CACHE_LINE;

  take(bytes: number): number {
    const address = this.size;
    // An odd number of lines, or columns of one length would compete for the same few places in the cache.
    this.size += (Math.ceil(bytes / CACHE_LINE) | 1) * CACHE_LINE;
    return address;
  }
}

/** Zeroed memory for a layout, with room after it: the loops read a one-byte bin as two bytes. */
export function openHeap(layout: Layout): Heap {
  return openWasmHeap<RowLoops>(new URL('./rowLoops.wasm', import.meta.url), layout.size);
}
