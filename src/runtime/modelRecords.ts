import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { RecordCursor } from '../avro/readTopic.js';
import type { Log } from '../log/contract.js';
import { models } from '../records/topics.js';
import type { ModelPart } from '../records/types.js';
import { InputError } from '../system/errors.js';

const VERSION = 1;

/** Well under a broker's default limit of one megabyte. */
const PART_BYTES = 512 << 10;

export interface StoredModel {
  readonly name: string;
  readonly kind: string;
  readonly about: Readonly<Record<string, unknown>>;
  readonly content: Uint8Array;
}

/** A name that only this very model has, so that no later one can compact it away. */
export function nameByContent(kind: string, document: string): string {
  return `${kind}-${createHash('sha256').update(document).digest('hex').slice(0, 10)}`;
}

export async function toParts({ name, kind, about, content }: StoredModel): Promise<ModelPart[]> {
  const packed = await promisify(gzip)(content, { level: 1, chunkSize: 1 << 20 });
  const Parts = Math.ceil(packed.length / PART_BYTES);
  return Array.from({ length: Parts }, (_, Part) => ({
    Name: name,
    Kind: kind,
    Version: VERSION,
    About: Part === 0 ? JSON.stringify(about) : '{}',
    Part,
    Parts,
    Content: packed.subarray(Part * PART_BYTES, (Part + 1) * PART_BYTES),
  }));
}

/** The last model of a name on the `models` topic, at or after an offset. */
export async function findModel(log: Log, name: string, from = 0): Promise<StoredModel | undefined> {
  let parts: ModelPart[] = [];
  const [end = 0] = await log.ends(models.name);
  for await (const { records } of new RecordCursor(log, models, 0, from).until(end)) {
    for (const part of records.filter(({ Name }) => Name === name)) parts = part.Part === 0 ? [part] : [...parts, part];
  }
  const [first] = parts;
  if (first?.Part !== 0 || parts.length !== first.Parts) return undefined;
  if (first.Version > VERSION) {
    throw new InputError(`The model ${name} has format ${first.Version}, and this release reads ${VERSION}. Upgrade.`);
  }
  const content = await promisify(gunzip)(Buffer.concat(parts.map(({ Content }) => Content)));
  return { name, kind: first.Kind, about: JSON.parse(first.About) as StoredModel['about'], content };
}
