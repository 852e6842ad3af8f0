import { Counter } from 'prom-client';
import type { Registry } from 'prom-client';
import { jsonReply, Refusal } from '../metrics/http.js';
import type { Route } from '../metrics/http.js';
import type { Model } from '../models/model.js';
import type { Reason } from '../records/types.js';
import { cellOf, readRows, rowsToChunk } from './rows.js';

const REASONS_GIVEN = 3;

function strongest(model: Model, effects: Float64Array, row: number): Reason[] {
  return model.inputs
    .map(({ name }, i) => ({ column: name, effect: effects[row * model.inputs.length + i] }))
    .filter(({ effect }) => Math.abs(effect) > 0)
    .sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect))
    .slice(0, REASONS_GIVEN);
}

function wantsReasons(query: URLSearchParams): boolean {
  const value = query.get('reasons') ?? 'false';
  if (!['true', 'false', ''].includes(value)) throw new Refusal(400, 'reasons must be true or false.');
  return value !== 'false';
}

/** `/v1/predict` and `/v1/model`. */
export function predictionRoutes(loaded: Model | undefined, maxBodyBytes: number, registry: Registry): Route[] {
  const counter = (name: string, help: string, label: string): Counter =>
    new Counter({ name, help, labelNames: [label], registers: [registry] });
  const predicted = counter('groundstop_predicted_rows_total', 'Rows sent to be scored.', 'result');
  const unseen = counter('groundstop_unseen_levels_total', 'Rows with a level that training lacked.', 'column');

  function requireModel(): Model {
    if (loaded) return loaded;
    throw new Refusal(404, 'This server has no model. Start it with --model FILE.');
  }

  const predict: Route['answer'] = async (request, query) => {
    const model = requireModel();
    const explain = wantsReasons(query);
    const rows = await readRows(request, maxBodyBytes);
    const chunk = rowsToChunk(rows, model.inputs);
    const unseenLevels = new Map<string, number>();
    const values = model.predict(chunk, (column, count) => {
      unseenLevels.set(column, count + (unseenLevels.get(column) ?? 0));
      unseen.inc({ column }, count);
    });
    const effects = explain ? model.explain(chunk) : undefined;
    const predictions = rows.map((row, i) => ({
      prediction: Number.isFinite(values[i]) ? values[i] : null,
      missing: model.inputs.flatMap(({ name }) => (cellOf(row, name) === undefined ? name : [])),
      reasons: effects && (Number.isFinite(values[i]) ? strongest(model, effects, i) : []),
    }));
    const unscored = predictions.filter(({ prediction }) => prediction === null).length;
    predicted.inc({ result: 'scored' }, rows.length - unscored);
    predicted.inc({ result: 'unscored' }, unscored);
    return jsonReply({ predictions, unseenLevels: Object.fromEntries(unseenLevels) });
  };

  const describe: Route['answer'] = () => {
    const { kind, task, response, inputs } = requireModel();
    return jsonReply({ kind, task, response, inputs: inputs.map(({ name, kind }) => ({ name, kind })) });
  };

  return [
    { method: 'POST', path: '/v1/predict', answer: predict },
    { method: 'GET', path: '/v1/model', answer: describe },
  ];
}
