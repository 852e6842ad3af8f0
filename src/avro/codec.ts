import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { packageFile } from '../system/packageFile.js';
import type { AvroReader } from './reader.js';
import type { AvroWriter } from './writer.js';

/** Turns records into the Avro of one file in `schemas/`, and back. */
export interface Codec<T> {
  /** The name of the schema's file, without `.avsc`. A schema that has no file stands here as its JSON. */
  readonly schema: string;
  write(out: AvroWriter, record: T): void;
  read(input: AvroReader): T;
}

export function schemaText(schema: string): string {
  if (schema.startsWith('{')) return schema;
  return JSON.stringify(JSON.parse(readFileSync(packageFile(`schemas/${schema}.avsc`), 'utf8')));
}

export function parseSchema(text: string): avro.Type {
  return avro.Type.forSchema(JSON.parse(text) as avro.Schema);
}

const types = new Map<string, avro.Type>();

export function schemaType(schema: string): avro.Type {
  const type = types.get(schema) ?? parseSchema(schemaText(schema));
  types.set(schema, type);
  return type;
}

/** A codec for records that have the very shape of their schema. */
export function plainCodec<T>(schema: string): Codec<T> {
  return {
    schema,
    write: (out, record) => out.raw(schemaType(schema).toBuffer(record)),
    read: (input) => schemaType(schema).fromBuffer(input.bytes.subarray(input.at, (input.at = input.end))) as T,
  };
}
