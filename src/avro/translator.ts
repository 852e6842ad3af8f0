import type avro from 'avsc';
import type { Log } from '../log/contract.js';
import { lengthAt, packRecords, skipPart, unpackRecords } from '../log/records.js';
import type { Records } from '../log/records.js';
import { messageOf } from '../system/errors.js';
import { parseSchema, schemaType } from './codec.js';
import type { Codec } from './codec.js';

/** The magic byte and the schema id that lead a value. */
export const HEADER_BYTES = 5;

/** A schema that values were written with: ours, one that resolves to ours, or the reason why it is of no use. */
type Writer = 'ours' | avro.Resolver | { readonly refusal: string };

/** Records that are all in our schema, but for those that `refusals` names by their index. */
export interface Translated {
  readonly records: Records;
  readonly refusals: ReadonlyMap<number, string>;
}

const NO_REFUSALS: ReadonlyMap<number, string> = new Map();

/** Rewrites values that other programs, or other releases, wrote with a compatible schema. */
export class Translator {
  private readonly writers = new Map<number, Writer>();
  private readonly type: avro.Type;

  constructor(
    private readonly log: Log,
    codec: Codec<unknown>,
  ) {
    this.type = schemaType(codec.schema);
  }

  async translate(records: Records, signal?: AbortSignal): Promise<Translated> {
    const ids = schemaIdsIn(records);
    for (const id of ids) if (!this.writers.has(id)) this.writers.set(id, await this.writerWith(id, signal));
    if ([...ids].every((id) => this.writers.get(id) === 'ours')) return { records, refusals: NO_REFUSALS };

    const refusals = new Map<number, string>();
    const rewritten = unpackRecords(records).map(({ key, value }, index) => {
      try {
        return { key, value: value && this.rewrite(value) };
      } catch (error) {
        refusals.set(index, messageOf(error));
        return { key, value };
      }
    });
    return { records: packRecords(rewritten), refusals };
  }

  private rewrite(value: Buffer): Buffer {
    const writer = this.writers.get(schemaIdAt(value, 0, value.length)) as Writer;
    if (writer === 'ours') return value;
    if ('refusal' in writer) throw new Error(writer.refusal);
    try {
      const record: unknown = this.type.fromBuffer(value.subarray(HEADER_BYTES), writer);
      return Buffer.concat([value.subarray(0, HEADER_BYTES), this.type.toBuffer(record)]);
    } catch (error) {
      throw new Error(`the value does not fit its schema: ${messageOf(error)}`, { cause: error });
    }
  }

  private async writerWith(id: number, signal?: AbortSignal): Promise<Writer> {
    if (id === NOT_AVRO) return { refusal: 'the value is not in the Confluent wire format' };
    const text = await this.log.schemas.lookup(id, signal);
    if (text === undefined) return { refusal: `the registry has no Avro schema with the id ${id}` };
    try {
      const theirs = parseSchema(text);
      return theirs.equals(this.type) ? 'ours' : this.type.createResolver(renamed(text, this.type));
    } catch (error) {
      return { refusal: `schema ${id} is not compatible with ${this.type.name}: ${messageOf(error)}` };
    }
  }
}

/** The topic says what a record is, so another writer may call it what it likes. */
function renamed(text: string, ours: avro.Type): avro.Type {
  return parseSchema(JSON.stringify({ ...(JSON.parse(text) as object), name: ours.name }));
}

const NOT_AVRO = -1;

function schemaIdAt(bytes: Buffer, at: number, length: number): number {
  if (length < HEADER_BYTES || bytes[at] !== 0 || bytes[at + 1] > 127) return NOT_AVRO;
  return (bytes[at + 1] << 24) | (bytes[at + 2] << 16) | (bytes[at + 3] << 8) | bytes[at + 4];
}

function schemaIdsIn({ count, bytes }: Records): Set<number> {
  const ids = new Set<number>();
  let last: number | undefined;
  for (let i = 0, at = 0; i < count; i++, at = skipPart(bytes, at)) {
    at = skipPart(bytes, at);
    const length = lengthAt(bytes, at);
    const id = length < 0 ? last : schemaIdAt(bytes, at + 4, length);
    if (id !== last) ids.add((last = id as number));
  }
  return ids;
}
