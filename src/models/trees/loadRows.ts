import type { Shard } from '../passes.js';
import type { Binner } from './binner.js';
import { binShift } from './bins.js';
import { type Blocks, TRAINING, VALIDATION } from './blocks.js';
import type { Heap } from './heap.js';
import type { Plan } from './plan.js';
import { hashOf, saltOf } from './sampling.js';
import { heldOutTest, isUsable, readTarget, targetColumns } from './target.js';

/** Fills the blocks with a shard's rows. */
export function loadRows(shard: Shard, plan: Plan, heap: Heap, blocks: Blocks, binner: Binner): void {
  const isHeldOut = heldOutTest(plan.holdout);
  const salt = saltOf(plan.seed, 'rows');
  let index = 0;
  let first = 0;
  blocks.fill(heap, (block) => {
    for (let filled = 0; filled < block.rows;) {
      const rowNumbers = shard.rowNumbers(index).slice();
      const rows = Math.min(rowNumbers.length - first, block.rows - filled);
      const { responses, weights } = readTarget(shard.chunk(index, targetColumns(plan.target)), plan.target);
      for (let from = first, to = filled; from < first + rows; from++, to++) {
        if (!isUsable(responses[from], weights[from])) continue;
        block.roles[to] = isHeldOut(rowNumbers[from]) ? VALIDATION : TRAINING;
        block.keys[to] = hashOf(rowNumbers[from], salt);
        block.responses[to] = responses[from] - plan.meanResponse;
        if (block.weights) block.weights[to] = weights[from] / plan.meanWeight;
      }
      plan.inputs.forEach((bins, input) => {
        const address = block.address + blocks.columns[input] + (filled << binShift(bins));
        binner.write(heap, input, shard.chunk(index, [bins.name]), first, rows, address);
      });
      filled += rows;
      first += rows;
      if (first === rowNumbers.length) [index, first] = [index + 1, 0];
    }
  });
}
