import { z } from 'zod';
import type { Kernel, Shard } from '../passes.js';
import { addSums, heldOutTest, holdoutSchema, isUsable, readTarget, targetColumns, targetSchema } from './target.js';

const setupSchema = z.object({
  target: targetSchema,
  holdout: holdoutSchema,
  /** The least response. It is taken from every other, which keeps the terms small. */
  least: z.number(),
  weightScale: z.number(),
  responseScale: z.number(),
});
type MeanSetup = z.infer<typeof setupSchema>;

function sumTrainingRows(shard: Shard, { target, holdout, least, weightScale, responseScale }: MeanSetup) {
  const isHeldOut = heldOutTest(holdout);
  const sums = new Float64Array(3);
  for (let index = 0; index < shard.chunkCount; index++) {
    const rowNumbers = shard.rowNumbers(index).slice();
    const { responses, weights } = readTarget(shard.chunk(index, targetColumns(target)), target);
    for (let row = 0; row < rowNumbers.length; row++) {
      if (!isUsable(responses[row], weights[row]) || isHeldOut(rowNumbers[row])) continue;
      sums[0]++;
      sums[1] += Math.round(weights[row] * weightScale);
      sums[2] += Math.round(weights[row] * (responses[row] - least) * responseScale);
    }
  }
  return sums;
}

/** Of the training rows: their count, and the scaled sums of their weights and weighted responses. */
export const treeMeanKernel: Kernel<MeanSetup, null, Float64Array> = {
  name: 'treeMean',
  open: (shard, setup) => ({ answer: () => sumTrainingRows(shard, setupSchema.parse(setup)) }),
  merge: addSums,
};
