import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { endingSchema, type Ending, type Job, JOB_ID, type JobNote, noteSchema } from '../jobs/job.js';
import type { Append, Log, Position } from '../log/contract.js';
import { messageOf } from '../system/errors.js';
import { Inbox, type Message, pack } from './messages.js';
import { type JobRequest, parseRequest } from './request.js';
import { JOBS } from './topics.js';

const progressSchema = z.object({
  phase: z.string(),
  heard: z.string().optional(),
  rows: z.number().optional(),
  passes: z.object({ count: z.number(), replayed: z.number(), seconds: z.number(), bytes: z.number() }).optional(),
  /** Of a job that refits: how many fits it has submitted, and the event time of the last. */
  refits: z.object({ count: z.int(), time: z.number() }).optional(),
});

export type Progress = z.infer<typeof progressSchema>;

/** All that the topic `jobs` says of one job. */
export interface Entry {
  readonly id: string;
  readonly notes: JobNote[];
  request?: JobRequest;
  progress?: Progress;
  ending?: Ending;
  result?: Message;
}

export const requestRecord = (id: string, request: JobRequest): Append => pack(JOBS, `${id}/request`, request);
export const progressRecord = (id: string, progress: Progress): Append => pack(JOBS, `${id}/progress`, progress);
export const resultRecord = (id: string, json: string): Append => pack(JOBS, `${id}/result`, json);
export const endingRecord = (id: string, ending: Ending): Append => pack(JOBS, `${id}/ending`, ending);
export const noteRecord = (id: string, note: JobNote): Append =>
  pack(JOBS, `${id}/note/${randomBytes(6).toString('hex')}`, note);

export const isOpen = (entry: Entry | undefined): entry is Entry & { request: JobRequest } =>
  entry?.request !== undefined && !entry.ending;

export function jobOf({ id, request, progress, ending, notes }: Entry): Job {
  return {
    id,
    place: 'cluster',
    command: request?.task === 'refit' ? 'fit' : request?.task,
    about: request?.about ?? '',
    state: ending?.state ?? (notes.length > 0 || progress ? 'running' : 'waiting'),
    submitted: request && new Date(request.submitted).toISOString(),
    ended: ending?.time,
    reason: ending?.reason,
    badInput: ending?.badInput,
    phase: ending ? undefined : progress?.phase,
    heard: ending ? undefined : (progress?.heard ?? notes.at(-1)?.time),
    rows: progress?.rows,
    passes: progress?.passes,
  };
}

/** The topic `jobs`, as far as it has been read. */
export class Ledger {
  private readonly entries = new Map<string, Entry>();
  private readonly inbox: Inbox;

  constructor(
    private readonly log: Log,
    /** A worker has no use for results, which can be megabytes each. */
    private readonly keepsResults = true,
  ) {
    this.inbox = new Inbox(log, JOBS);
  }

  get position(): Position {
    return this.inbox.position;
  }

  get(id: string): Entry | undefined {
    return this.all().find((entry) => entry.id === id);
  }

  all(): Entry[] {
    return [...this.entries.values()].filter(({ request, ending }) => request ?? ending);
  }

  /** Reads all that has been committed, waiting for open transactions to end. */
  async catchUp(signal?: AbortSignal): Promise<this> {
    const [end = 0] = await this.log.ends(JOBS.name);
    for await (const message of this.inbox.until(end, signal)) this.take(message);
    return this;
  }

  /** Reads what is there now, in as few round trips as it can. */
  async advance(): Promise<void> {
    for (let messages; (messages = await this.inbox.next());) for (const message of messages) this.take(message);
  }

  private take(message: Message): void {
    const [id, kind] = message.key.split('/');
    if (!JOB_ID.test(id)) return;
    if (message.isDeleted) return void this.entries.delete(id);
    const entry = this.entries.get(id) ?? { id, notes: [] };
    this.entries.set(id, entry);
    try {
      if (kind === 'request') entry.request ??= parseRequest(message.value());
      else if (kind === 'progress') entry.progress = progressSchema.parse(message.value());
      else if (kind === 'ending') entry.ending = endingSchema.parse(message.value());
      else if (kind === 'note') entry.notes.push(noteSchema.parse(message.value()));
      else if (kind === 'result' && this.keepsResults) entry.result = message;
    } catch (error) {
      // Every reader comes to this verdict by itself, so a bad request is never started.
      if (kind === 'request' || kind === 'ending') entry.ending ??= { state: 'failed', reason: messageOf(error) };
    }
  }
}
