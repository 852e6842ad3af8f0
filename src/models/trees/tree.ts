import { binCount, type Bins, MISSING_BIN } from './bins.js';

export const LEAF = -1;

/** The nodes of a tree, level by level. The children of the k-th node that splits are nodes 2k + 1 and 2k + 2. */
export type Tree = {
  /** The input that each node splits on, or `LEAF`. */
  readonly inputs: Int32Array;
  /** For a number, see `numberRule`. For a factor, where its set starts in `sets`. */
  readonly rules: Int32Array;
  /** For each split on a factor, a bit for each bin that goes right. */
  readonly sets: Uint8Array;
  /** What a row gets if it ends in this node. Inner nodes have one too, for explanations. */
  readonly values: Float32Array;
};

export function numberRule(lastLeftBin: number, missingGoesRight: boolean): number {
  return 2 * lastLeftBin + Number(missingGoesRight);
}

export function setBytes(bins: Bins): number {
  return Math.ceil(binCount(bins) / 8);
}

export function depthOf({ inputs }: Tree): number {
  let depth = 0;
  for (let first = 0, end = 1; first < end && end < inputs.length; depth++) {
    const levelEnd = end;
    for (; first < levelEnd; first++) if (inputs[first] !== LEAF) end += 2;
  }
  return depth;
}

/** The splits of some trees as tables, which hold 0 for each bin that goes left and 1 for each that goes right. */
export interface SideTables {
  readonly sides: Uint8Array;
  /** For each tree and node, where its table starts in `sides`. A leaf's sends every bin left. */
  readonly starts: readonly Int32Array[];
}

const NUMBER_TABLE = 256;

export function sideTables(trees: readonly Tree[], inputs: readonly Bins[]): SideTables {
  // Splits on numbers share their tables, since there are only 512 rules.
  const startOfRule = new Int32Array(2 * NUMBER_TABLE).fill(-1);
  let size = Math.max(1, ...inputs.map(binCount));
  const take = (bytes: number) => (size += bytes) - bytes;
  const starts = trees.map((tree) =>
    tree.inputs.map((input, node) => {
      if (input === LEAF) return 0;
      if (inputs[input].kind === 'factor') return take(binCount(inputs[input]));
      const rule = tree.rules[node];
      return startOfRule[rule] < 0 ? (startOfRule[rule] = take(NUMBER_TABLE)) : startOfRule[rule];
    }),
  );

  const sides = new Uint8Array(size);
  startOfRule.forEach((start, rule) => {
    if (start >= 0) sides.fill(1, start + (rule >> 1) + 1, start + NUMBER_TABLE)[start + MISSING_BIN] = rule & 1;
  });
  trees.forEach(({ inputs: splitOn, rules, sets }, tree) =>
    splitOn.forEach((input, node) => {
      if (input === LEAF || inputs[input].kind === 'number') return;
      const [start, set, count] = [starts[tree][node], rules[node], binCount(inputs[input])];
      for (let bin = 0; bin < count; bin++) sides[start + bin] = (sets[set + (bin >> 3)] >> (bin & 7)) & 1;
    }),
  );
  return { sides, starts };
}
