import { open, rm } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { readTopic } from '../avro/readTopic.js';
import { csvLine } from '../files/csvCell.js';
import type { Log } from '../log/contract.js';
import { deadLetters } from '../records/topics.js';

/** Writes the dead letters as CSV. With none, there is no file. Tells whether there is one. */
export async function writeRejectedCsv(log: Log, path: string, signal?: AbortSignal): Promise<boolean> {
  await rm(path, { force: true });
  let file: FileHandle | undefined;
  try {
    for await (const letters of readTopic(log, deadLetters, signal)) {
      const header = file ? '' : csvLine(['File', 'Line', 'Reason', 'Text']);
      const lines = letters.map(({ Source, Line, Partition, Offset, Reason, Text }) =>
        csvLine([Partition === null ? Source : `${Source}[${Partition}]`, Line ?? Offset, Reason, Text]),
      );
      file ??= await open(path, 'w');
      await file.writeFile(header + lines.join(''));
    }
  } finally {
    await file?.close();
  }
  return file !== undefined;
}
