import { crc32 } from 'node:zlib';
import { readTopic } from '../avro/readTopic.js';
import { openOutbox } from '../avro/topic.js';
import type { Log, Writer } from '../log/contract.js';
import { deadLetters } from '../records/topics.js';
import { readRejects, type Rejects } from './rejects.js';

/** A row in one number. Its text counts, since a file may have been replaced by another of the same name. */
function markOf(line: number | null, text: string | null): number {
  return (line ?? 0) * 2 ** 21 + (crc32(text ?? '') >>> 11);
}

function holds(sorted: Float64Array | undefined, mark: number): boolean {
  if (!sorted) return false;
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < mark) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === mark;
}

async function marksByFile(log: Log, signal?: AbortSignal): Promise<Map<string, Float64Array>> {
  const marks = new Map<string, number[]>();
  for await (const letters of readTopic(log, deadLetters, signal)) {
    for (const { Source, Line, Text } of letters) {
      if (Line === null) continue;
      if (!marks.has(Source)) marks.set(Source, []);
      marks.get(Source)?.push(markOf(Line, Text));
    }
  }
  return new Map([...marks].map(([file, list]) => [file, Float64Array.from(list).sort()]));
}

/** Writes the rows that were set aside to the dead letters, but for those that an earlier replay put there. */
export async function sendRejects(
  log: Log,
  writer: Writer,
  all: readonly Rejects[],
  signal?: AbortSignal,
): Promise<void> {
  if (all.every(({ reasons }) => reasons.length === 0)) return;
  const sent = await marksByFile(log, signal);
  const outbox = await openOutbox(log, deadLetters);
  for (const rejects of all) {
    for (const batch of readRejects(rejects)) {
      signal?.throwIfAborted();
      for (const { file, line, reason, text } of batch) {
        if (holds(sent.get(file), markOf(line, text))) continue;
        outbox.add({
          Source: file,
          Line: line,
          Partition: null,
          Offset: null,
          Reason: reason,
          Text: text,
          Value: null,
        });
      }
      const appends = outbox.take();
      if (appends.length > 0) await writer.commit({ appends });
    }
  }
}
