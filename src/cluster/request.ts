// What a job may ask for. It is all data: no path, no SQL, no code.
import { z } from 'zod';
import { fitOptionsSchema } from '../models/fitOptions.js';
import { InputError } from '../system/errors.js';

const offsets = z.array(z.int().min(0)).readonly();

export const topicName = z.string().regex(/^[\w.-]{1,200}$/);

/** Rows of a topic, up to fixed ends. */
const rowsSchema = z.strictObject({
  topic: topicName,
  ends: offsets,
  outcomeEnds: offsets.optional(),
  knownBefore: z.number().optional(),
  columns: z.array(z.string()).readonly(),
  /** Whether each row must know its place in the whole table, as for seeded trees. */
  numbered: z.boolean(),
});

const common = {
  version: z.literal(1),
  submitted: z.int().min(0).max(8e15),
  about: z.string(),
  /** Where the job topics ended at submission. The job's records lie beyond. */
  since: z.record(z.string(), offsets),
};

const predictSchema = z.strictObject({
  ...common,
  task: z.literal('predict'),
  rows: rowsSchema,
  /** The text of a model file. */
  model: z.string(),
  out: topicName,
  options: z.strictObject({
    keep: z.array(z.string()).readonly().optional(),
    residuals: z.boolean().optional(),
    name: z.string().optional(),
  }),
});

const requestSchema = z.discriminatedUnion('task', [
  z.strictObject({
    ...common,
    task: z.literal('fit'),
    rows: rowsSchema,
    fit: fitOptionsSchema,
    /** Whether the model goes to the topic `models`, and then to the scorer. */
    keep: z.enum(['no', 'store', 'publish']),
  }),
  z.strictObject({ ...common, task: z.literal('summary'), rows: rowsSchema, formula: z.string().optional() }),
  predictSchema,
  z.strictObject({
    ...common,
    task: z.literal('refit'),
    every: z.int().positive(),
    fit: z.record(z.string(), z.unknown()),
    features: z.enum(['basic', 'live']).optional(),
    aircraft: z.boolean().optional(),
  }),
]);

export type Rows = z.output<typeof rowsSchema>;
export type JobRequest = z.output<typeof requestSchema>;
export type RequestFor<Name extends JobRequest['task']> = Extract<JobRequest, { task: Name }>;

/** A request, less what submission adds. */
export type Task = {
  [Name in JobRequest['task']]: Omit<RequestFor<Name>, 'version' | 'submitted' | 'since'>;
}[JobRequest['task']];

export function parseRequest(value: unknown): JobRequest {
  const parsed = requestSchema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  const advice = path[0] === 'version' ? ' It may need a newer groundstop.' : '';
  throw new InputError(`The job's request is not valid (${[...path, ` ${message}`].join(':').trim()}).${advice}`);
}
