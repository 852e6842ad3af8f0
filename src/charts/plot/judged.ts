// ROC and calibration plots, for one or more columns of probabilities.
import type { Table } from '../../models/chunk.js';
import { evaluateTable } from '../../models/evaluation/evaluate.js';
import { InputError } from '../../system/errors.js';
import type { Watch } from '../../system/work.js';
import { calibrationChart, rocChart } from '../curves.js';
import { colourAt } from '../style.js';
import type { Figure } from './figure.js';
import type { CurveOptions } from './options.js';
import { HEADING_HEIGHT } from './panels.js';
import { requireNumbers } from './survey.js';

/** A row that misses one of these columns misses them all, so that every curve stands on the same rows. */
function missingTogether(table: Table, names: readonly string[]): Table {
  return {
    columns: table.columns,
    async *chunks(wanted) {
      for await (const chunk of table.chunks(wanted && [...new Set([...wanted, ...names])])) {
        const scores = [...chunk.columns].flatMap(([name, column]) =>
          names.includes(name) && column.kind === 'number' ? [column.values] : [],
        );
        for (const values of scores) {
          values.forEach((value, row) => Number.isNaN(value) && scores.forEach((other) => (other[row] = NaN)));
        }
        yield chunk;
      }
    },
  };
}

export async function judged(table: Table, options: CurveOptions, watch: Watch): Promise<Figure> {
  const { kind, actual, width = 680, height = 600 } = options;
  const columns = [...new Set(options.predicted)];
  if (columns.length === 0) throw new InputError('Name a column of probabilities with --predicted.');
  for (const name of columns) requireNumbers(table, name);

  const results = [];
  for (const predicted of columns) {
    const result = await evaluateTable(
      missingTogether(table, columns),
      { actual, predicted, task: 'classification' },
      watch,
    );
    if (result.task === 'classification') results.push({ ...result, predicted });
  }
  const [{ rows, rowsMissing, auc }] = results;
  if (kind === 'roc' && auc === null) {
    throw new InputError(`${actual} is the same in all ${rows} rows, and a ROC curve needs both outcomes.`);
  }

  const curves = results.map(({ predicted, auc, calibrationError, roc, calibration }, i) => ({
    name: `${predicted} (${kind === 'roc' ? `AUC ${auc?.toFixed(3)}` : `error ${calibrationError?.toFixed(3)}`})`,
    colour: colourAt(i),
    points: roc,
    bins: calibration.map((bin) => ({ rows: bin.rows, predicted: bin.predicted, observed: bin.actual })),
  }));
  const draw = kind === 'roc' ? rocChart : calibrationChart;
  return {
    title: `${kind === 'roc' ? 'ROC' : 'Calibration'} for ${actual}`,
    chart: draw(curves, { width, height, top: HEADING_HEIGHT }),
    figures: {
      kind,
      rows,
      rowsMissing,
      curves: results.map(({ predicted, auc, calibrationError }) => ({ predicted, auc, calibrationError })),
    },
  };
}
