import { randomBytes } from 'node:crypto';
import type { Append, Log } from '../../log/contract.js';
import type { Data } from '../../models/passes.js';
import { Failure, InputError } from '../../system/errors.js';
import { decode, Inbox } from '../messages.js';
import { answerKey, answerSchema, orderRecord, type Step, ticketOf } from '../orders.js';
import { ANSWERS } from '../topics.js';
import type { Checkpoints } from './checkpoints.js';
import type { Reporter } from './reporter.js';

export interface Lead {
  readonly log: Log;
  readonly id: string;
  readonly reporter: Reporter;
}

/** All shards of a job, as its leader sees them. They take one step at a time. */
export class Shards {
  private readonly term = randomBytes(6).toString('hex');
  private readonly passes = { count: 0, replayed: 0, seconds: 0, bytes: 0 };
  private steps = 0;
  private queue: Promise<unknown> = Promise.resolve();
  /** The last answer is saved while the shards work on the next. */
  private unsaved?: Promise<Append>;

  private constructor(
    private readonly lead: Lead,
    private readonly checkpoints: Checkpoints,
    private readonly inboxes: readonly Inbox[],
  ) {}

  static async open(lead: Lead, checkpoints: Checkpoints): Promise<Shards> {
    const { log, id } = lead;
    const inboxes = (await log.ends(ANSWERS.name)).map(
      (end, shard) => new Inbox(log, ANSWERS, shard, end, answerKey(id)),
    );
    return new Shards(lead, checkpoints, inboxes);
  }

  /** Merges the answers in the order of the shards. `alongside` is what a shard needs to carry out the step. */
  ask<Answer extends Data>(
    step: Step,
    merge: (into: Answer, other: Answer) => Answer,
    alongside: readonly Append[] = [],
  ): Promise<Answer> {
    const answer = this.queue.then(async () => {
      const number = this.steps++;
      const saved = await this.checkpoints.replay(number, step);
      if (step.do === 'pass') this.passes[saved ? 'replayed' : 'count']++;
      if (saved) return saved.answer as Answer;
      if (this.passes.replayed > 0) this.lead.reporter.say('note', `Going on after pass ${this.passes.replayed}.`);
      return this.gather(number, step, merge, alongside);
    });
    this.queue = answer;
    return answer;
  }

  private async gather<Answer extends Data>(
    number: number,
    step: Step,
    merge: (into: Answer, other: Answer) => Answer,
    alongside: readonly Append[],
  ): Promise<Answer> {
    const { id, reporter } = this.lead;
    const started = performance.now();
    const order = { term: this.term, number, step };
    await reporter.commit([...alongside, orderRecord(id, order)], step.do === 'pass' ? 'if due' : 'now');
    const saving = this.unsaved?.then((checkpoint) => reporter.commit([checkpoint]));
    const [replies] = await Promise.all([
      Promise.all(this.inboxes.map((inbox) => this.replyIn(inbox, ticketOf(order)))),
      saving,
    ]);

    const answers = replies.map((bytes) => {
      const reply = answerSchema.parse(decode(bytes));
      if ('error' in reply) throw new (reply.badInput ? InputError : Failure)(reply.error);
      return reply.value as Answer;
    });
    const merged = answers.reduce((into, other) => merge(into, other));
    this.unsaved = this.checkpoints.record(number, step, merged);
    if (step.do === 'pass') {
      this.passes.seconds += (performance.now() - started) / 1000;
      this.passes.bytes += replies.reduce((sum, { length }) => sum + length, 0);
      reporter.progress.passes = { ...this.passes };
    }
    return merged;
  }

  /** It waits as long as it takes: a shard whose worker has died gets another, which finds the order. */
  private async replyIn(inbox: Inbox, ticket: Buffer): Promise<Uint8Array> {
    for (;;) {
      await this.lead.log.waitForGrowth([inbox.position], 5000);
      for (let messages; (messages = await inbox.next());) {
        const reply = messages.find((one) => !one.isDeleted && ticket.equals(one.bytes.subarray(0, ticket.length)));
        if (reply) return reply.bytes.subarray(ticket.length);
      }
    }
  }
}
