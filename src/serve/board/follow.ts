import { setTimeout as sleep } from 'node:timers/promises';
import { RecordCursor } from '../../avro/readTopic.js';
import type { Log } from '../../log/contract.js';
import { openLog } from '../../log/open.js';
import type { LogOptions } from '../../log/options.js';
import { scored } from '../../records/topics.js';
import type { Scored } from '../../records/types.js';
import { messageOf } from '../../system/errors.js';
import type { Watch } from '../../system/work.js';
import type { Board } from './board.js';

/** How far back from a partition's end the board reads: about a day of all US flights. */
export const TAIL_OFFSETS = 20_000;
const PAUSE_MS = 500;
const UNREADABLE = 'The log cannot be read just now.';

async function catchUp(log: Log, cursors: RecordCursor<Scored>[], board: Board, signal: AbortSignal): Promise<void> {
  if (cursors.length === 0 && (await log.partitions(scored.name)) === 0) return;
  for (const [partition, end] of (await log.ends(scored.name)).entries()) {
    // An end that has moved back means that the topic was made anew.
    if (!(cursors[partition]?.bytes.offset <= end)) cursors[partition] = new RecordCursor(log, scored, partition);
    cursors[partition].bytes.skipTo(end - TAIL_OFFSETS);
    for await (const { records } of cursors[partition].until(end, signal))
      for (const record of records) board.add(record);
  }
}

/**
 * Keeps the board up to date, and gives the function that stops it. It waits for an embedded log or a topic that is
 * not there yet, and outlasts faults. Only brokers that fail at the start are an error.
 */
export async function followScores(options: LogOptions, board: Board, watch: Watch): Promise<() => Promise<void>> {
  const stop = new AbortController();
  const open = (): Promise<Log> => openLog(options, 'read', watch);
  let log = await open().catch((error: unknown) => {
    if (options.brokers?.length) throw error;
    watch.note?.(`The board is empty for now. ${messageOf(error)}`);
    return undefined;
  });
  let cursors: RecordCursor<Scored>[] = [];

  async function look(): Promise<void> {
    try {
      log ??= await open().catch(() => undefined);
      if (log) await catchUp(log, cursors, board, stop.signal);
      board.problem = log ? undefined : 'There is no log yet.';
    } catch (error) {
      if (stop.signal.aborted) return;
      if (board.problem !== UNREADABLE)
        watch.warn?.(`The board cannot read the log, and will keep trying: ${messageOf(error)}`);
      board.problem = UNREADABLE;
      cursors = [];
    }
  }

  async function follow(): Promise<void> {
    while (!stop.signal.aborted) {
      await look();
      await sleep(PAUSE_MS, undefined, { signal: stop.signal }).catch(() => undefined);
    }
  }

  const following = follow();
  return async () => {
    stop.abort();
    await following;
    await log?.close();
  };
}
