import { type Bins, binShift } from './bins.js';
import type { Heap } from './heap.js';
import { LEAF, type Tree } from './tree.js';

export const FORK_BYTES = 16;

/** Where things are in a heap. */
export interface RoutePlaces {
  readonly forks: number;
  readonly values: number;
  readonly sides: number;
  /** Where each input's bins start in a block. */
  readonly columns: readonly number[];
}

/** Writes a tree in the form that rowLoops.wat walks. `starts` are those of its side tables. */
export function writeRoutes(
  { buffer }: Heap,
  places: RoutePlaces,
  inputs: readonly Bins[],
  tree: Tree,
  starts: Int32Array,
): void {
  const nodes = tree.inputs.length;
  new Float32Array(buffer, places.values, nodes).set(tree.values);
  const words = new Uint32Array(buffer, places.forks, 4 * nodes);
  for (let node = 0, child = 1; node < nodes; node++) {
    const input = tree.inputs[node];
    const at = 4 * node;
    words[at + 1] = places.sides + starts[node];
    if (input === LEAF) {
      words[at] = words[at + 2] = 0;
      words[at + 3] = node;
    } else {
      words[at] = places.columns[input];
      words[at + 2] = binShift(inputs[input]) ? 0x1_ffff : 0xff;
      words[at + 3] = child | (input << 16);
      child += 2;
    }
  }
}
