import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { ModelDocument } from '../models/model.js';
import { InputError, messageOf } from '../system/errors.js';
import type { FitOptions, FitResult } from '../toolkit/fit.js';
import type { PredictOptions, PredictResult } from '../toolkit/predict.js';
import type { SummaryOptions, SummaryResult } from '../toolkit/summary.js';

/** A command and its options. */
export type Call =
  | { readonly command: 'fit'; readonly options: FitOptions }
  | { readonly command: 'summary'; readonly options: SummaryOptions }
  | { readonly command: 'predict'; readonly options: PredictOptions };

/** What the command would have given. */
export type JobResult =
  | { readonly command: 'fit'; readonly result: FitResult }
  | { readonly command: 'summary'; readonly result: SummaryResult }
  | { readonly command: 'predict'; readonly result: PredictResult };

/** What a finished job leaves. */
export interface JobOutput {
  readonly result: JobResult['result'];
  readonly model?: ModelDocument;
}

export interface Job {
  readonly id: string;
  readonly place: 'local' | 'cluster';
  /** Missing if the request cannot be read. */
  readonly command?: Call['command'];
  readonly about: string;
  readonly state: 'waiting' | 'running' | 'done' | 'failed' | 'cancelled';
  /** UTC, as is `ended`. */
  readonly submitted?: string;
  readonly ended?: string;
  readonly phase?: string;
  /** When the leader of a running cluster job last gave a sign of life, which it does every few seconds. */
  readonly heard?: string;
  /** Why it failed. */
  readonly reason?: string;
  /** Whether the call or its input was the cause. */
  readonly badInput?: boolean;
  readonly rows?: number;
  /**
   * Of a cluster job, under its latest leader: the passes that the workers made, their time and the bytes of their
   * answers, and the passes that were replayed from checkpoints instead.
   */
  readonly passes?: {
    readonly count: number;
    readonly replayed: number;
    readonly seconds: number;
    readonly bytes: number;
  };
}

export const endingSchema = z.object({
  state: z.enum(['done', 'failed', 'cancelled']),
  time: z.string().optional(),
  reason: z.string().optional(),
  badInput: z.boolean().optional(),
});

export const noteSchema = z.object({ time: z.string(), level: z.enum(['note', 'warning']), text: z.string() });

export type Ending = z.infer<typeof endingSchema>;
export type JobNote = z.infer<typeof noteSchema>;

/** Where jobs are kept: a folder, or a topic. `notes` and `output` are as of the last `list`, or later. */
export interface JobStore {
  list(): Promise<Job[]>;
  notes(id: string): Promise<readonly JobNote[]>;
  output(id: string): Promise<JobOutput>;
  /** Resolves when a job may have changed. */
  changed(timeoutMs: number): Promise<void>;
  cancel(id: string): Promise<void>;
  remove(ids: readonly string[]): Promise<void>;
}

/** A refit has the id of the job that submitted it, and its number. */
export const JOB_ID = /^[a-z\d]{1,32}(-\d{1,9})?$/;

export const newJobId = (): string => randomBytes(5).toString('hex');

export const hasEnded = ({ state }: Job): boolean => state !== 'waiting' && state !== 'running';

export const noteOf = (level: JobNote['level'], text: string): JobNote => ({
  time: new Date().toISOString(),
  level,
  text,
});

export function endingOf(state: Ending['state'], error?: unknown): Ending {
  const cause = state === 'failed' && { reason: messageOf(error), badInput: error instanceof InputError };
  return { state, time: new Date().toISOString(), ...cause };
}
