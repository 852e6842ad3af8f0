import { z } from 'zod';
import { CHUNK_ROWS } from '../cache/layout.js';
import type { Kernel, Shard } from '../passes.js';
import { type Design, designSchema } from './design.js';
import { Layout } from './layout.js';
import { RowReader } from './rows.js';
import { Sums } from './sums.js';

export const MAX_EXTRA_COLUMNS = 64;

export type SumsRequest = {
  /** One for each slot of the layout. */
  readonly coefficients: Float64Array;
  /** More dense columns, each a linear combination of the design's own slots. */
  readonly extraColumns: readonly Float64Array[];
  /** Terms without factors to leave out of the layout, once they are known to be aliased. */
  readonly idleTerms: readonly number[];
  /** Without it, the answer holds the deviance and the gradient only. */
  readonly hessian: boolean;
};

const numbers = z.instanceof(Float64Array);
const requestSchema = z.object({
  coefficients: numbers,
  extraColumns: z.array(numbers).max(MAX_EXTRA_COLUMNS),
  idleTerms: z.array(z.int()),
  hessian: z.boolean(),
});

function sumShard(shard: Shard, design: Design, reader: RowReader, request: SumsRequest): Float64Array {
  const { coefficients, extraColumns, idleTerms, hessian } = requestSchema.parse(request);
  const layout = new Layout(design, extraColumns.length, idleTerms);
  const ownSlots = layout.slots - extraColumns.length;
  if (coefficients.length !== layout.slots || extraColumns.some(({ length }) => length !== ownSlots)) {
    throw new Error('The request does not match the design.');
  }
  const sums = new Sums(layout, Math.min(CHUNK_ROWS, shard.rows), hessian);
  for (let index = 0; index < shard.chunkCount; index++) {
    reader.read(index, layout, sums.rows);
    if (sums.rows.count === 0) continue;
    extraColumns.forEach((column, at) => sums.combine(column, sums.rows.dense[layout.denseTerms.length + at]));
    sums.add(design.family, coefficients);
  }
  return sums.total();
}

/** One pass of IRLS: the deviance, gradient and Hessian at given coefficients, laid out as `Layout` says. */
export const regressionKernel: Kernel<Design, SumsRequest, Float64Array> = {
  name: 'regression',
  open(shard, setup) {
    const design = designSchema.parse(setup);
    const reader = new RowReader(shard, design);
    return { answer: (request) => sumShard(shard, design, reader, request), close: () => reader.close() };
  },
  merge(into, other) {
    for (let at = 0; at < into.length; at++) into[at] += other[at];
    return into;
  },
};
