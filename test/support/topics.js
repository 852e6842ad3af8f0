import { openOutbox } from '#src/avro/topic.js';
import { consume } from '#src/index.js';
import { openLog } from '#src/log/open.js';
import { ensureStreamTopics } from '#src/runtime/topics.js';

export async function recordsOf(topic, options) {
  const records = [];
  for await (const record of consume({ ...options, topic })) records.push(record);
  return records;
}

export async function withLog(options, work) {
  const log = await openLog(options, 'write');
  try {
    await ensureStreamTopics(log);
    return await work(log);
  } finally {
    await log.close();
  }
}

/** Writes records as another program would: with no cut. */
export async function produce(log, topic, records, partition) {
  const appends = (await openOutbox(log, topic)).pack(records, partition);
  await (await log.writer('producer')).commit({ appends });
}
