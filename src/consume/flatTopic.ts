import { plainCodec, schemaText, schemaType } from '../avro/codec.js';
import type { Codec } from '../avro/codec.js';
import { HEADER_BYTES } from '../avro/translator.js';
import type { Log } from '../log/contract.js';
import { Cursor } from '../log/cursor.js';
import { unpackRecords } from '../log/records.js';
import { DATA_TOPICS } from '../records/topics.js';
import { STREAM_TOPICS } from '../runtime/topics.js';
import { InputError } from '../system/errors.js';
import { shortestFloat } from '../system/floats.js';
import { isoTime } from '../time/isoTime.js';

/** A record with the fields of its schema. Times are text, as in `2013-01-01T10:15:00Z`. */
export type TopicRecord = Readonly<Record<string, unknown>>;

export interface Field {
  readonly name: string;
  /** The Avro type, but for null in a union, or its logical type. */
  readonly type: string;
}

/** Any topic, read by its schema alone. */
export interface FlatTopic {
  readonly name: string;
  readonly codec: Codec<TopicRecord>;
  readonly fields: readonly Field[];
  /** Keys name a source there, not a record. */
  readonly keepAll: boolean;
  readonly isBefore?: (a: TopicRecord, b: TopicRecord) => boolean;
}

type FieldSchema = string | { type: string; logicalType?: string } | FieldSchema[];

function typeOf(schema: FieldSchema): string {
  if (Array.isArray(schema)) return typeOf(schema.find((branch) => branch !== 'null') ?? 'null');
  return typeof schema === 'string' ? schema : (schema.logicalType ?? schema.type);
}

async function schemaOfFirstRecord(log: Log, name: string): Promise<string> {
  for (const [partition, end] of (await log.ends(name)).entries()) {
    for await (const { records } of new Cursor(log, name, partition).until(end)) {
      const value = unpackRecords(records).find((record) => record.value)?.value;
      const isAvro = value && value.length >= HEADER_BYTES && value[0] === 0;
      const text = isAvro ? await log.schemas.lookup(value.readInt32BE(1)) : undefined;
      if (text?.startsWith('{') && schemaType(text).typeName === 'record') return text;
    }
  }
  throw new InputError(`The topic ${name} holds no Avro records.`);
}

export async function openFlatTopic(log: Log, name: string): Promise<FlatTopic> {
  if ((await log.partitions(name)) === 0) {
    const names = DATA_TOPICS.map((topic) => topic.name);
    const advice = names.includes(name) ? 'replay or stream makes it' : `The topics are ${names.join(', ')}`;
    throw new InputError(`The log has no topic ${name}.\n${advice}. Check --data-dir and --prefix too.`);
  }
  const known = STREAM_TOPICS.find((topic) => topic.name === name);
  const schema = known?.codec.schema ?? (await schemaOfFirstRecord(log, name));
  const declared = (JSON.parse(schemaText(schema)) as { fields: { name: string; type: FieldSchema }[] }).fields;
  const fields = declared.map((field) => ({ name: field.name, type: typeOf(field.type) }));
  const [times, floats] = ['timestamp-millis', 'float'].map((type) => fields.filter((field) => field.type === type));
  const plain = plainCodec<Record<string, unknown>>(schema);

  const read: Codec<TopicRecord>['read'] = (input) => {
    const record = { ...plain.read(input) };
    for (const { name } of times) if (record[name] !== null) record[name] = isoTime(record[name] as number);
    for (const { name } of floats) if (record[name] !== null) record[name] = shortestFloat(record[name] as number);
    if (Array.isArray(record.Reasons)) {
      const reasons = record.Reasons as { Column: string; Effect: number }[];
      record.Reasons = reasons.map(({ Column, Effect }) => ({ Column, Effect: shortestFloat(Effect) }));
    }
    return record;
  };
  const order = ['Time', 'ScheduledDeparture'].find((column) => known && times.some((field) => field.name === column));
  const placeOf = (record: TopicRecord): string => `${record[order as string]}${record.FlightId ?? record.Airport}`;
  return {
    name,
    fields,
    codec: { ...plain, read },
    keepAll: known?.cleanup === 'delete',
    isBefore: order === undefined ? undefined : (a, b) => placeOf(a) < placeOf(b),
  };
}
