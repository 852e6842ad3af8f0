import { lastRecord } from '../avro/readTopic.js';
import { openOutbox } from '../avro/topic.js';
import { LIVE_COLUMNS } from '../features/columns.js';
import type { Log } from '../log/contract.js';
import type { Model } from '../models/model.js';
import { ENRICHED_COLUMNS } from '../records/columns.js';
import { models } from '../records/topics.js';
import { InputError } from '../system/errors.js';
import { Cutter } from './cuts.js';
import { nameByContent, toParts } from './modelRecords.js';
import { settle } from './settings.js';
import type { Settings } from './settings.js';
import { enrichProgress, ensureStreamTopics, scoreProgress } from './topics.js';
import type { Takeover } from './topology.js';

/** The settings that the log is scored with, or would be. What is asked must not contradict them. */
export async function settingsOf(log: Log, asked: Partial<Settings> = {}): Promise<Settings> {
  const last = (await lastRecord(log, scoreProgress)) ?? (await lastRecord(log, enrichProgress));
  return settle(asked, last?.settings);
}

/** Refuses a model that the scorer could not use. */
export function asTakeover(model: Model, { features }: Settings, isFromFile: boolean): Takeover {
  if (model.task === 'regression' && model.response !== 'ArrDel15') {
    throw new InputError(`This model predicts ${model.response}, but a score is a probability. Fit ArrDel15 instead.`);
  }
  const known = [...ENRICHED_COLUMNS, ...LIVE_COLUMNS.map((name) => ({ name, kind: 'number' }))];
  for (const { name, kind } of model.inputs) {
    const column = known.find((other) => other.name === name);
    if (!column || (kind === 'number' && column.kind !== 'number')) {
      throw new InputError(
        `This model needs the ${kind} column ${name}, which a flight does not have at its score time.\n` +
          'Fit it from the topics, or from the scored.csv of a run.',
      );
    }
    if (features === 'basic' && LIVE_COLUMNS.includes(name)) {
      throw new InputError(`This model needs the live feature ${name}, but the log is scored with --features basic.`);
    }
  }
  const document = JSON.stringify(model.toJSON());
  return { name: nameByContent(model.kind, document), document, isFromFile };
}

/** Saves a model to `models` under the name `batch`. The scorer takes no notice. */
export async function saveBatchModel(log: Log, model: Model): Promise<void> {
  await write(log, model, 'batch', false);
}

/** Saves a model to `models`, with the cut from which on it scores the stream. Gives its name. */
export async function publishModel(log: Log, model: Model): Promise<string> {
  const { name } = asTakeover(model, await settingsOf(log), false);
  await write(log, model, name, true);
  return name;
}

async function write(log: Log, model: Model, name: string, takesOver: boolean): Promise<void> {
  await ensureStreamTopics(log);
  const about = { response: model.response, inputs: model.inputs.map((input) => input.name) };
  const parts = await toParts({ name, kind: model.kind, about, content: Buffer.from(JSON.stringify(model.toJSON())) });
  const writer = await log.writer('models');
  try {
    const cut = takesOver ? (await Cutter.open(log)).cut(name) : [];
    await writer.commit({ appends: [...(await openOutbox(log, models)).pack(parts), ...cut] });
  } finally {
    await writer.close();
  }
}
