import { MODEL_KINDS } from '../models/model.js';
import type { Model } from '../models/model.js';
import { MAX_ROWS } from './rows.js';

type Schema = Readonly<Record<string, unknown>>;

const TEXT = { type: 'string' };
const ref = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });
const listOf = (items: Schema, description?: string): Schema => ({ type: 'array', items, description });
const json = (description: string, schema: Schema): Schema => ({
  description,
  content: { 'application/json': { schema } },
});
const refusal = (description: string): Schema => json(description, ref('Error'));

function object(properties: Record<string, Schema>, ...optional: string[]): Schema {
  return { type: 'object', properties, required: Object.keys(properties).filter((name) => !optional.includes(name)) };
}

function get(operationId: string, summary: string, responses: Record<number, Schema>, parameters?: Schema[]): Schema {
  return { get: { operationId, summary, parameters, responses } };
}

const NO_MODEL = refusal('The server was started without a model.');

const PATHS = {
  '/v1/predict': {
    post: {
      operationId: 'predict',
      summary: 'Score rows with the model',
      parameters: [
        {
          name: 'reasons',
          in: 'query',
          description: "Add each row's three strongest reasons.",
          schema: { type: 'boolean' },
        },
      ],
      requestBody: {
        required: true,
        ...json('One row, or an array of them.', {
          oneOf: [ref('Row'), { ...listOf(ref('Row')), maxItems: MAX_ROWS }],
        }),
      },
      responses: {
        200: json(
          'A prediction for each row, in order.',
          object({
            predictions: listOf(ref('Prediction')),
            unseenLevels: {
              type: 'object',
              description: 'By column, how many rows had a level that training lacked.',
              additionalProperties: { type: 'integer' },
            },
          }),
        ),
        400: refusal('The body is not JSON, or a row does not fit the model.'),
        404: NO_MODEL,
        413: refusal('The body has too many bytes or rows.'),
      },
    },
  },
  '/v1/model': get('getModel', 'Describe the model', { 200: json('The model.', ref('Model')), 404: NO_MODEL }),
  '/v1/airports': get('listAirports', 'List the airports on the board', {
    200: json('By code.', object({ airports: listOf(object({ code: TEXT, name: { type: ['string', 'null'] } })) })),
  }),
  '/v1/departures': get(
    'listDepartures',
    "List an airport's newest scored flights",
    {
      200: json('The latest departure first.', object({ airport: TEXT, departures: listOf(ref('Departure')) })),
      400: refusal('No airport was named.'),
    },
    [{ name: 'airport', in: 'query', required: true, schema: { type: 'string', minLength: 1, examples: ['JFK'] } }],
  ),
  '/metrics': get('getMetrics', 'Metrics for Prometheus', {
    200: { description: "Prometheus's text format.", content: { 'text/plain': { schema: TEXT } } },
  }),
  '/healthz': get('getHealth', 'Whether the process answers', { 200: json('It does.', object({ status: TEXT })) }),
  '/readyz': get('getReadiness', 'Whether it can serve', {
    200: json('It has a model, or can read the log.', object({ status: TEXT })),
    503: refusal('It has no model, and cannot read the log.'),
  }),
};

const SCHEMAS = {
  Error: object({ error: TEXT }),
  Reason: object({
    column: TEXT,
    effect: { type: 'number', description: "In log-odds for a classifier, else in the response's unit." },
  }),
  Prediction: object(
    {
      prediction: { type: ['number', 'null'], description: 'Null where a missing value rules one out.' },
      missing: listOf(TEXT, "The model's columns that the row left out, null or empty."),
      reasons: listOf(ref('Reason')),
    },
    'reasons',
  ),
  Model: object({
    kind: { enum: MODEL_KINDS },
    task: { enum: ['classification', 'regression'] },
    response: TEXT,
    inputs: listOf(object({ name: TEXT, kind: { enum: ['number', 'factor'] } })),
  }),
  Departure: object({
    FlightId: TEXT,
    Carrier: { type: ['string', 'null'] },
    FlightNumber: { type: ['string', 'null'] },
    Dest: TEXT,
    ScheduledDeparture: { type: 'string', format: 'date-time' },
    Probability: { type: 'number', description: 'Of arriving 15 minutes or more late.' },
    Model: TEXT,
    Reasons: listOf(object({ Column: TEXT, Effect: { type: 'number' } }), 'Empty unless the scorer has --reasons.'),
  }),
};

/** The OpenAPI description, in which a row has the columns of the model being served. */
export function describeApi(model: Model | undefined): Schema {
  const columns = (model?.inputs ?? []).map(({ name, kind }) => {
    return [name, { type: kind === 'number' ? ['number', 'null'] : ['string', 'number', 'null'] }] as const;
  });
  const Row = {
    type: 'object',
    description: 'It must have at least one of these columns. Others are ignored.',
    properties: Object.fromEntries(columns),
  };
  return {
    openapi: '3.1.0',
    info: {
      title: 'groundstop',
      version: '1',
      description: 'Scores rows, and lists the flights that the stream scored.',
    },
    paths: PATHS,
    components: { schemas: { Row, ...SCHEMAS } },
  };
}
