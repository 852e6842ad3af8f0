import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf } from '../system/errors.js';
import { FOLDER_VERSION, jobsFolder, type LocalJob, readJson, readText, writeJson } from './folder.js';
import { type Ending, endingSchema, type Job, JOB_ID, type JobOutput, type JobStore, noteSchema } from './job.js';

const POLL_MS = 200;

const VANISHED: Ending = {
  state: 'failed',
  reason: 'Its process ended without a result: it was killed, or the machine restarted. Submit it again.',
};

/** In a container with no init, nobody reaps a killed process, and it would seem to live on. */
function isZombie(pid: number): boolean {
  try {
    return /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

function mayBeAlive({ pid, host }: LocalJob): boolean {
  if (host !== hostname()) return true;
  try {
    return process.kill(pid, 0) && !isZombie(pid);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

function readJob(folder: string, id: string): Job | undefined {
  const job = readJson(folder, 'job') as LocalJob | undefined;
  if (!job) return undefined;
  if (job.version !== FOLDER_VERSION)
    throw new Error(`it is of version ${job.version}, which needs a newer groundstop`);
  // In this order: a process writes its ending and then goes.
  const isAlive = mayBeAlive(job);
  const ending = endingSchema.optional().parse(readJson(folder, 'ending')) ?? (isAlive ? undefined : VANISHED);
  const { command, about, submitted } = job;
  const { state = 'running', time: ended, reason, badInput } = ending ?? {};
  const phase = ending ? undefined : (readJson(folder, 'phase') as string | undefined);
  return { id, place: 'local', command, about, state, submitted, ended, reason, badInput, phase };
}

/** The jobs that `--no-wait` started on this machine. */
export function localJobs(dataDir?: string): JobStore {
  const root = jobsFolder(dataDir);
  const jobOf = (id: string): Job | undefined => {
    try {
      return readJob(join(root, id), id);
    } catch (error) {
      const reason = `${join(root, id)} cannot be read: ${messageOf(error)}.`;
      return { id, place: 'local', about: '', state: 'failed', reason };
    }
  };
  return {
    list: async () => (existsSync(root) ? readdirSync(root) : []).flatMap((id) => (JOB_ID.test(id) && jobOf(id)) || []),
    async notes(id) {
      const wholeLines = (readText(join(root, id), 'notes') ?? '').split('\n').slice(0, -1);
      return wholeLines.map((line) => noteSchema.parse(JSON.parse(line)));
    },
    output: async (id) => readJson(join(root, id), 'output') as JobOutput,
    changed: (timeoutMs) => sleep(Math.max(0, Math.min(timeoutMs, POLL_MS))),
    cancel: async (id) => writeJson(join(root, id), 'cancel', true),
    async remove(ids) {
      for (const id of ids) rmSync(join(root, id), { recursive: true, force: true });
    },
  };
}
