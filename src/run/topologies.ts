import { once } from 'node:events';
import { join } from 'node:path';
import { enrich } from '../../topologies/enrich.js';
import { score } from '../../topologies/score.js';
import type { Fetched, Log } from '../log/contract.js';
import { DEFAULT_DATA_DIR, DEFAULT_PREFIX } from '../log/options.js';
import type { LogOptions } from '../log/options.js';
import { runClock } from '../runtime/clock.js';
import { endOfInput, endOfProgress, Finish } from '../runtime/finish.js';
import { Handouts } from '../runtime/handouts.js';
import { MachineHost } from '../runtime/machineHost.js';
import type { StreamObserver } from '../runtime/observer.js';
import type { Settings } from '../runtime/settings.js';
import { runTask } from '../runtime/task.js';
import type { TaskContext } from '../runtime/task.js';
import { ensureStreamTopics } from '../runtime/topics.js';
import type { Takeover, Topology } from '../runtime/topology.js';
import { SECOND } from '../time/duration.js';

export type TopologyName = 'enrich' | 'score';

export interface TopologyOptions extends LogOptions, Partial<Settings> {
  /** Default both. */
  readonly topologies?: readonly TopologyName[];
  /** Milliseconds of event time by which other programs' records may be out of order. Default 0. */
  readonly grace?: number;
  /** Milliseconds of wall time after which a silent topic is passed over. Default 5 seconds. */
  readonly idle?: number;
  /** Gives each score its three strongest reasons. */
  readonly reasons?: boolean;
}

export interface Conduct {
  /** When it fires, the topologies finish what is in the log, and end. */
  readonly inputEnded: AbortSignal;
  /** When it fires, they commit what they have done, and end. */
  readonly stop: AbortSignal;
  readonly observer: StreamObserver;
  readonly fileModel?: Takeover;
}

/** Runs topologies on a log. The first that fails stops the other. */
export async function runTopologies(log: Log, options: TopologyOptions, conduct: Conduct): Promise<void> {
  const { topologies: names = ['enrich', 'score'], grace = 0, idle = 5 * SECOND, reasons = false } = options;
  const { inputEnded, observer, fileModel } = conduct;
  const ending = new AbortController();
  const signal = AbortSignal.any([conduct.stop, ending.signal]);
  const failures: unknown[] = [];
  const fail = (error: unknown): void => {
    if (!signal.aborted || !(error instanceof Error && error.name === 'AbortError')) failures.push(error);
    ending.abort();
  };

  await ensureStreamTopics(log);
  observer.onReady?.();
  const finish = new Finish();
  const findFinish = async (): Promise<void> => {
    if (!inputEnded.aborted) await once(inputEnded, 'abort', { signal });
    finish.set(await (names.includes('enrich') ? endOfInput(log, signal) : endOfProgress(log, enrich)));
  };

  const stateFolder = join(options.dataDir ?? DEFAULT_DATA_DIR, 'state', `${options.prefix ?? DEFAULT_PREFIX}tasks`);
  const run = async (topology: Topology, more: Partial<TaskContext>): Promise<void> => {
    const host = new MachineHost(topology);
    const broadcasts = new Handouts<Promise<Fetched>>();
    const context = {
      log,
      topology,
      host,
      broadcasts,
      finish,
      asked: options,
      reasons,
      stateFolder,
      observer,
      ...more,
    };
    try {
      // A task for each partition of the progress topic, which for `score` has one.
      await log.share(topology.name, topology.progress.name, (p, revoked) => runTask(context, p, revoked), signal);
    } finally {
      await host.close();
    }
  };
  const companion: TaskContext['companion'] = async (partition, { lead }, revoked) => {
    if (partition === 0) await runClock(log, { lead, grace, idle, inputEnded }, revoked);
  };

  const finding = findFinish().catch(fail);
  await Promise.all([
    names.includes('enrich') && run(enrich, { companion }).catch(fail),
    names.includes('score') && run(score, { fileModel }).catch(fail),
  ]);
  ending.abort();
  await finding;
  if (failures.length > 0) throw failures[0];
}
