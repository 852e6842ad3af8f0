import { lastRecord } from '../avro/readTopic.js';
import type { Log } from '../log/contract.js';
import { models } from '../records/topics.js';
import { Failure } from '../system/errors.js';
import { Follower } from './follower.js';
import type { Finish } from './finish.js';
import { findModel } from './modelRecords.js';
import { settle } from './settings.js';
import type { Settings } from './settings.js';
import type { Progress } from './topics.js';
import type { Topology } from './topology.js';

/** Where a task takes up its work. */
export interface Resumption {
  readonly settings: Settings;
  /** The last step that was committed. */
  readonly committed: Progress | undefined;
  /** The step that the state belongs to. The steps from there to `committed` are run again. */
  readonly start: Progress | undefined;
  readonly checkpoint: Uint8Array | undefined;
}

/** Call it once the task's writer has fenced the earlier ones. */
export async function findResumption(
  log: Log,
  topology: Topology,
  partition: number,
  asked: Partial<Settings>,
): Promise<Resumption> {
  const committed = await lastRecord(log, topology.progress, partition);
  // A partition that has not begun follows the first, and a topology the one before it.
  const elder = committed ?? (await lastRecord(log, (topology.after ?? topology).progress));
  const settings = settle(asked, elder?.settings);
  if (!topology.checkpointsAs) return { settings, committed, start: committed, checkpoint: undefined };

  const pointer = committed?.held.find(({ topic }) => topic === models.name);
  if (!pointer) return { settings, committed, start: undefined, checkpoint: undefined };
  const stored = await findModel(log, topology.checkpointsAs, pointer.offset);
  if (!stored) throw new Failure(`The checkpoint "${topology.checkpointsAs}" is gone from the topic models.`);
  return { settings, committed, start: stored.about.progress as Progress, checkpoint: stored.content };
}

/** A topology cannot know its settings before the one that it follows has begun. False if that never happens. */
export async function awaitUpstream(
  log: Log,
  topology: Topology,
  finish: Finish,
  signal: AbortSignal,
): Promise<boolean> {
  if (!topology.after) return true;
  const upstream = new Follower(log, topology.after.progress, 0, 0);
  const wake = AbortSignal.any([signal, finish.isSet]);
  while (!(await upstream.poll())) {
    signal.throwIfAborted();
    if (finish.end === 0) return false;
    await upstream.wait(finish.isSet.aborted ? signal : wake);
  }
  return true;
}
