import { noteOf, type JobNote } from '../../jobs/job.js';
import type { Append, Writer } from '../../log/contract.js';
import { count } from '../../models/figures.js';
import type { Watch } from '../../system/work.js';
import { type Entry, noteRecord, type Progress, progressRecord } from '../ledger.js';

/** Every worker and every waiting client reads each progress record, and a tree's passes take milliseconds. */
const PROGRESS_MS = 500;
const BEAT_MS = 5000;

/** Gathers a job's notes and progress, which then travel with the leader's next commit. */
export class Reporter {
  readonly progress: Progress;
  readonly watch: Watch = {
    warn: (text) => this.say('warning', text),
    note: (text) => this.say('note', text),
    meter: (label, unit, total) => {
      let done = 0;
      const advance = (units: number): void => {
        done += units;
        this.progress.phase = `${label}: ${count(done)}${total ? ` of ${count(total)}` : ''} ${unit}`;
      };
      advance(0);
      return { advance, done: () => undefined };
    },
  };
  private readonly said: Set<string>;
  private readonly unsent: Append[] = [];
  private reportedAt = 0;

  constructor(
    private readonly entry: Entry,
    private readonly writer: Writer,
  ) {
    this.progress = { ...entry.progress, phase: 'Starting' };
    this.said = new Set(entry.notes.map(({ text }) => text));
  }

  /** A replay comes upon the same warnings again, and they are not repeated. */
  say(level: JobNote['level'], text: string): void {
    if (!this.said.has(text)) this.unsent.push(noteRecord(this.entry.id, noteOf(level, text)));
    this.said.add(text);
  }

  /** Keeps writing while `work` waits. Clients see that the job lives, and a leader that was fenced finds out. */
  beatDuring<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const timer = setInterval(() => this.commit([]).catch(reject), BEAT_MS).unref();
      work.finally(() => clearInterval(timer)).then(resolve, reject);
    });
  }

  commit(appends: readonly Append[], progress: 'now' | 'if due' = 'if due'): Promise<void> {
    const news = this.unsent.splice(0);
    if (progress === 'now' || Date.now() - this.reportedAt >= PROGRESS_MS) {
      news.push(progressRecord(this.entry.id, { ...this.progress, heard: new Date().toISOString() }));
      this.reportedAt = Date.now();
    }
    return this.writer.commit({ appends: [...news, ...appends] });
  }
}
