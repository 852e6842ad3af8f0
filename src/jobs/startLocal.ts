import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, messageOf } from '../system/errors.js';
import { formatDuration } from '../time/duration.js';
import { FOLDER_VERSION, jobsFolder, type LocalJob, writeJson } from './folder.js';
import { type Call, type Job, newJobId } from './job.js';

const PROCESS = fileURLToPath(new URL('./localProcess.js', import.meta.url));

const isStandardStream = (path: string): boolean => path === '-' || /^\/dev\/(std(in|out)|fd\/\d+)$/.test(path);

function aboutOf({ command, options }: Call): string {
  const data = options.data?.join(' ') ?? 'the flights';
  if (command === 'summary') return data;
  if (command === 'predict') return `${data} to ${options.out}`;
  const { model = 'logit', every } = options;
  return `${model} on ${data}${every === undefined ? '' : `, every ${formatDuration(every)}`}`;
}

/** Starts a call in a process of its own, which outlives this one and its terminal. */
export async function startLocalJob(call: Call): Promise<Job> {
  const paths = [...(call.options.data ?? []), ...(call.command === 'predict' ? [call.options.out] : [])];
  if (paths.some(isStandardStream)) {
    throw new InputError(
      'A job outlives this command, so it cannot use standard input, output or a pipe. Name a file.',
    );
  }
  const id = newJobId();
  const folder = join(jobsFolder(call.options.dataDir), id);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`Cannot write to ${folder}: ${messageOf(error)}\nChoose another folder with --data-dir.`);
  }
  const child = spawn(process.execPath, [PROCESS, folder], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
  await once(child, 'spawn');
  const told = { command: call.command, about: aboutOf(call), submitted: new Date().toISOString() };
  writeJson(folder, 'job', { version: FOLDER_VERSION, ...told, pid: child.pid!, host: hostname() } satisfies LocalJob);
  await once(child.stdin.end(JSON.stringify(call)), 'finish');
  child.unref();
  return { id, place: 'local', ...told, state: 'running' };
}
