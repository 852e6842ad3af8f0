// What a job's leader and its shards say to each other.
import { z } from 'zod';
import type { Append } from '../log/contract.js';
import type { Data } from '../models/passes.js';
import { pack } from './messages.js';
import { ORDERS } from './topics.js';

const data = z.custom<Data>();
const index = z.int().min(0);

const stepSchema = z.discriminatedUnion('do', [
  z.object({ do: z.literal('load') }),
  z.object({ do: z.literal('predict'), tableRows: index }),
  z.object({
    do: z.literal('pass'),
    session: index,
    /** The sessions that are still in use. */
    open: z.array(index).readonly(),
    /** How many remembered requests of this session came before. */
    remembered: index,
    remember: z.boolean(),
    request: data,
  }),
]);

export const orderSchema = z.object({
  /** New for each leader. Sessions that an earlier one left may be ahead of the checkpoints, and are dropped. */
  term: z.string(),
  number: index,
  step: stepSchema,
});

export const setupSchema = z.object({ kernel: z.string(), setup: data });

export const answerSchema = z.union([
  z.object({ error: z.string(), badInput: z.boolean() }),
  z.object({ value: data }),
]);

export type Step = z.infer<typeof stepSchema>;
export type Order = z.infer<typeof orderSchema>;
export type Setup = z.infer<typeof setupSchema>;

export const orderKey = (id: string): string => `${id}/order`;
export const setupKey = (id: string, session: number): string => `${id}/setup/${session}`;
export const memoryKey = (id: string, session: number, index: number): string => `${id}/memory/${session}/${index}`;
export const answerKey = (id: string): string => `${id}/answer`;

export const orderRecord = (id: string, order: Order): Append => pack(ORDERS, orderKey(id), order);

/** Leads an answer's bytes, so that a stale one is passed over without being decoded. */
export const ticketOf = ({ term, number }: Pick<Order, 'term' | 'number'>): Buffer =>
  Buffer.from(`${term}/${number}\n`);
