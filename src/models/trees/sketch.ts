/**
 * A column's values in ascending buckets: those that agree but for their lowest `droppedBits` bits share one. As few
 * bits are dropped as keep the buckets within bounds, so the result is the same however the values were split up.
 */
export type Sketch = {
  readonly droppedBits: number;
  readonly lows: Float64Array;
  readonly highs: Float64Array;
  readonly counts: Float64Array;
};

const MAX_BUCKETS = 4096;

/** For each value, how many low bits must go for it to equal the one before. */
function bitsApart(values: Float64Array): Uint8Array {
  const bytes = new DataView(values.buffer, values.byteOffset, values.byteLength);
  const apart = new Uint8Array(values.length);
  for (let index = 1, at = 8; index < values.length; index++, at += 8) {
    const high = bytes.getInt32(at + 4, true) ^ bytes.getInt32(at - 4, true);
    const low = bytes.getInt32(at, true) ^ bytes.getInt32(at - 8, true);
    apart[index] = high !== 0 ? 64 - Math.clz32(high) : 32 - Math.clz32(low);
  }
  return apart;
}

function coarsen(fine: Sketch): Sketch {
  const apart = bitsApart(fine.lows);
  const borders = new Int32Array(65);
  for (let index = 0; index < apart.length; index++) borders[apart[index]]++;
  let droppedBits = 64;
  let buckets = Math.min(1, apart.length);
  while (droppedBits > fine.droppedBits && buckets + borders[droppedBits] <= MAX_BUCKETS) {
    buckets += borders[droppedBits--];
  }
  const lows = new Float64Array(buckets);
  const highs = new Float64Array(buckets).fill(-Infinity);
  const counts = new Float64Array(buckets);
  for (let index = 0, bucket = -1; index < apart.length; index++) {
    if (index === 0 || apart[index] > droppedBits) lows[++bucket] = fine.lows[index];
    highs[bucket] = Math.max(highs[bucket], fine.highs[index]);
    counts[bucket] += fine.counts[index];
  }
  return { droppedBits, lows, highs, counts };
}

/** The values must be finite. It sorts them in place. */
export function sketchOf(values: Float64Array): Sketch {
  values.sort();
  return coarsen({ droppedBits: 0, lows: values, highs: values, counts: new Float64Array(values.length).fill(1) });
}

export function mergeSketches(a: Sketch, b: Sketch): Sketch {
  const size = a.lows.length + b.lows.length;
  const [lows, highs, counts] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  for (let to = 0, inA = 0, inB = 0; to < size; to++) {
    const takeA = inB === b.lows.length || a.lows[inA] <= b.lows[inB];
    const [from, at] = takeA ? [a, inA++] : [b, inB++];
    lows[to] = from.lows[at];
    highs[to] = from.highs[at];
    counts[to] = from.counts[at];
  }
  return coarsen({ droppedBits: Math.max(a.droppedBits, b.droppedBits), lows, highs, counts });
}

/** Edges that cut the values into at most `bins` bins of about equal counts. A very common value gets its own bin. */
export function edgesOf({ lows, highs, counts }: Sketch, bins: number): number[] {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const isCommon = (count: number) => count >= total / bins;
  let commonLeft = counts.filter(isCommon).length;
  let othersLeft = counts.reduce((sum, count) => (isCommon(count) ? sum : sum + count), 0);
  const edges: number[] = [];
  for (let bucket = 0, held = 0; bucket + 1 < counts.length && edges.length + 1 < bins; bucket++) {
    const binsLeft = bins - edges.length;
    if (isCommon(counts[bucket])) commonLeft--;
    else held += counts[bucket];
    const due = othersLeft / Math.max(1, binsLeft - commonLeft);
    const closes =
      counts.length - bucket <= binsLeft ||
      isCommon(counts[bucket]) ||
      held >= (isCommon(counts[bucket + 1]) && binsLeft > commonLeft ? due / 2 : due);
    if (!closes) continue;
    const middle = highs[bucket] / 2 + lows[bucket + 1] / 2;
    edges.push(middle < lows[bucket + 1] ? middle : highs[bucket]);
    othersLeft -= held;
    held = 0;
  }
  return edges;
}
