import { askOnce, type Dataset } from '../passes.js';
import { tallyKernel } from '../summary/tally.js';
import { cellCount, cellName, type Design, levelsInCell } from './design.js';
import type { RegressionReport } from './report.js';

/** The rows and the response's weighted mean in each cell of the design's first term. */
export async function cubeOf(dataset: Dataset, design: Design): Promise<RegressionReport['cube']> {
  const { variables, response, required, weights } = design;
  const term = design.terms[1].variables;
  const factors = term.map((index) => variables[index]).filter((variable) => variable.type === 'factor');
  const names = factors.map(({ column }) => column);
  const grouping =
    response.positive === null
      ? { factors: names, number: response.column }
      : { factors: [...names, response.column], number: null };
  const tally = await askOnce(dataset, tallyKernel, {
    groupings: [grouping],
    watched: required,
    completeRows: true,
    weights,
  });

  const sums = new Map<string, { rows: number; weight: number; total: number }>();
  for (const { levels, rows, weight, mean } of tally.cells[0] ?? []) {
    const key = factors.map((factor, at) => factor.levels.indexOf(levels[at])).join();
    const value = response.positive === null ? mean : Number(levels.at(-1) === response.positive);
    const sum = sums.get(key) ?? { rows: 0, weight: 0, total: 0 };
    sums.set(key, { rows: sum.rows + rows, weight: sum.weight + weight, total: sum.total + weight * value });
  }
  return Array.from({ length: cellCount(variables, term) }, (_, cell) => {
    const levels = levelsInCell(variables, term, cell);
    const sum = sums.get(levels.join());
    return { term: cellName(variables, term, levels), mean: sum ? sum.total / sum.weight : null, rows: sum?.rows ?? 0 };
  });
}
