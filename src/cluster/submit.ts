import { awaitEnd, awaitStart, NO_WORKERS, resultOf } from '../jobs/follow.js';
import { type Call, endingOf, type Job, type JobResult, newJobId } from '../jobs/job.js';
import type { Log } from '../log/contract.js';
import { DEFAULT_SESSION_TIMEOUT_MS } from '../log/options.js';
import { readModel } from '../models/modelFile.js';
import { Failure, InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { checkFitOptions, modelOptionsOf, tableFormulaOf, topicFitOf } from '../toolkit/fit.js';
import { withKafka } from './connect.js';
import { Ledger, requestRecord } from './ledger.js';
import type { Task } from './request.js';
import { persist, withWriter } from './retry.js';
import { clusterJobs, endJob } from './store.js';
import { topicNameOf } from './tableWriter.js';
import { flightFitTask, predictTask, refitTask, requestOf, summaryTask, tableFitTask } from './tasks.js';
import { ensureJobTopics, writerOfJob } from './topics.js';

const READING_FLAGS = ['where', 'na', 'type', 'types', 'table', 'decimal', 'rejected'] as const;

/** A worker that is up takes a job within milliseconds. */
const START_MS = 3000;

function topicOf(data: readonly string[]): string {
  if (data.length === 1 && data[0].startsWith('topic:')) return topicNameOf(data[0]);
  throw new InputError(
    'Workers read topics, not files. Load the table first, with: groundstop load --data FILE --topic NAME\n' +
      'Then name it with --data topic:NAME.',
  );
}

/** Refuses a wrong call before any connection is made. */
async function planOf({ command, options }: Call, watch: Watch): Promise<(log: Log) => Promise<Task>> {
  const flag = READING_FLAGS.find((name) => options[name] !== undefined);
  if (flag) throw new InputError(`--${flag} does not go with --cluster. Give it to groundstop load instead.`);
  if (command === 'summary') {
    const topic = topicOf(options.data);
    return (log) => summaryTask(log, topic, options.formula);
  }
  if (command === 'predict') {
    const topic = topicOf(options.data);
    if (!options.out.startsWith('topic:')) {
      throw new InputError('With --cluster, the workers write the predictions to a topic: give --out topic:NAME.');
    }
    const [out, model] = [topicNameOf(options.out), await readModel(options.model)];
    return (log) => predictTask(log, [topic, out], model, options);
  }
  checkFitOptions(options, watch);
  const { data, every, save } = options;
  if (every !== undefined && save !== undefined) {
    throw new InputError('Each refit is a job of its own. Fetch its model with: groundstop jobs result ID --save FILE');
  }
  if (data) {
    const [topic, formula] = [topicOf(data), tableFormulaOf(options)];
    return (log) => tableFitTask(log, topic, { ...modelOptionsOf(options), formula });
  }
  const asked = topicFitOf(options);
  return (log) => (every === undefined ? flightFitTask(log, asked) : refitTask(log, every, asked));
}

async function send(log: Log, plan: (log: Log) => Promise<Task>, { signal }: Watch): Promise<string> {
  const task = await plan(log);
  await ensureJobTopics(log);
  const [id, request] = [newJobId(), await requestOf(log, task)];
  let tries = 0;
  await persist(async () => {
    // A commit that met a fault may have happened all the same.
    if (tries++ > 0 && (await new Ledger(log, false).catchUp(signal)).get(id)) return;
    await withWriter(log, writerOfJob(id), (writer) => writer.commit({ appends: [requestRecord(id, request)] }));
  }, signal);
  return id;
}

/** Leaves a job with the workers. It stays in the topic until one of them takes it. */
export async function submitToCluster(call: Call, watch: Watch): Promise<Job> {
  const plan = await planOf(call, watch);
  return withKafka(call.options, '--cluster', watch, async (log) => {
    const job = await awaitStart(clusterJobs(log, watch.signal), await send(log, plan, watch), START_MS, watch);
    if (job.state === 'waiting') watch.warn?.(`No worker has taken the job yet, and it waits for one.\n${NO_WORKERS}`);
    return job;
  });
}

/** Submits a job and waits for its result. If this process goes, the job goes on. */
export async function runOnCluster(call: Call, watch: Watch): Promise<JobResult> {
  const plan = await planOf(call, watch);
  const { sessionTimeout = DEFAULT_SESSION_TIMEOUT_MS } = call.options;
  return withKafka(call.options, '--cluster', watch, async (log) => {
    const id = await send(log, plan, watch);
    watch.note?.(`Job ${id} is submitted. If you leave, pick it up with: groundstop jobs wait ${id}`);
    const store = clusterJobs(log, watch.signal);
    if ((await awaitStart(store, id, START_MS, watch)).state === 'waiting') {
      watch.warn?.(`No worker has taken the job yet.\n${NO_WORKERS}`);
      // Long enough for the group to replace a worker that has just died.
      if ((await awaitStart(store, id, 2 * sessionTimeout, watch)).state === 'waiting') {
        const failure = new Failure(`There are no workers, so the job was withdrawn.\n${NO_WORKERS}`);
        await endJob(log, id, endingOf('failed', failure), watch.signal);
      }
    }
    const job = await awaitEnd(store, id, watch);
    return resultOf(store, job, call.command === 'fit' ? call.options.save : undefined);
  });
}
