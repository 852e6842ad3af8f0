import { alignedLines, count } from '../models/figures.js';
import { NO_WORKERS } from './follow.js';
import type { Job, JobNote, JobResult } from './job.js';

const toSeconds = (time = ''): string => time.replace(/\.\d+Z$/, 'Z');

/** Other people's text must not steer the terminal. */
const plain = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, ' ');

export function jobListText({ jobs }: { readonly jobs: readonly Job[] }): string {
  if (jobs.length === 0) return 'There are no jobs. Start one by adding --no-wait to fit, summary or predict.';
  const rows = jobs.map(({ id, state, place, submitted, command = '', about }) => [
    id,
    state,
    place,
    toSeconds(submitted),
    `${command} ${about}`,
  ]);
  return alignedLines([['job', 'state', 'place', 'submitted', 'work'], ...rows], [0, 1, 2, 3, 4]).join('\n');
}

function passesText({ count: made, replayed, seconds, bytes }: NonNullable<Job['passes']>): string {
  const earlier = replayed > 0 ? `, after ${count(replayed)} from checkpoints` : '';
  return `${count(made)} in ${seconds.toFixed(1)} s, with ${(bytes / 1e6).toFixed(1)} MB of answers${earlier}`;
}

export function jobText(job: Job): string {
  const facts = {
    work: job.command && `${job.command} ${job.about}`,
    place: job.place,
    submitted: toSeconds(job.submitted),
    ended: toSeconds(job.ended),
    phase: job.phase,
    'last heard': toSeconds(job.heard),
    rows: job.rows === undefined ? '' : count(job.rows),
    passes: job.passes && passesText(job.passes),
  };
  const rows = Object.entries(facts).flatMap(([name, text]) => (text ? [[name, text]] : []));
  const state = { failed: 'has failed', cancelled: 'was cancelled' }[job.state as string] ?? `is ${job.state}`;
  const remark = job.state === 'waiting' ? `No worker has taken it yet. ${NO_WORKERS}` : job.reason;
  return [`Job ${job.id} ${state}.`, ...(remark ? [plain(remark)] : []), '', ...alignedLines(rows, [0, 1])].join('\n');
}

export function notesText({ notes }: { readonly notes: readonly JobNote[] }): string {
  const lines = notes.map(
    ({ time, level, text }) => `${toSeconds(time)}  ${level === 'warning' ? 'Warning: ' : ''}${text}`,
  );
  return plain(lines.join('\n')) || 'The job has said nothing yet.';
}

export async function resultText({ command, result }: JobResult): Promise<string> {
  if (command === 'fit') return (await import('../toolkit/fitText.js')).fitText(result);
  if (command === 'summary') return (await import('../models/summary/text.js')).summaryText(result);
  return (await import('../toolkit/writtenText.js')).predictText(result);
}
