import { openLog } from '../log/open.js';
import type { LogOptions } from '../log/options.js';
import { readModel } from '../models/modelFile.js';
import { publishModel } from '../runtime/publish.js';
import type { Watch } from '../system/work.js';

export interface PublishOptions extends LogOptions {
  /** The path of a model file. */
  readonly model: string;
}

/** Lets a model score all input that enters the log after this call. Scored flights carry the name that it gives. */
export async function publish(options: PublishOptions, watch: Watch = {}): Promise<{ readonly name: string }> {
  const model = await readModel(options.model);
  const log = await openLog(options, 'write', watch);
  try {
    return { name: await publishModel(log, model) };
  } finally {
    await log.close();
  }
}
