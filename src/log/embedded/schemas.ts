import { createHash } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Schemas } from '../contract.js';
import { damaged, writeDurably } from './manifest.js';
import type { Store } from './store.js';

function sumOf(schema: string): string {
  return createHash('sha256').update(schema).digest('base64url');
}

/** The embedded log's registry. It keeps every schema ever written with, so that later releases can resolve them. */
export function embeddedSchemas(store: Store, exclusively: <T>(work: () => Promise<T>) => Promise<T>): Schemas {
  const folder = join(store.folder, 'schemas');
  const idOf = (schema: string): number => store.manifest.schemas.indexOf(sumOf(schema)) + 1;
  const add = async (schema: string): Promise<number> => {
    const schemas = [...store.manifest.schemas, sumOf(schema)];
    await mkdir(folder, { recursive: true });
    await writeDurably(folder, `${schemas.length}.avsc`, schema);
    await store.commit({ ...store.manifest, schemas });
    return schemas.length;
  };
  return {
    register: async (_topic, schema) => idOf(schema) || exclusively(async () => idOf(schema) || add(schema)),
    async lookup(id) {
      if (id > store.manifest.schemas.length) await store.refresh();
      const sum = store.manifest.schemas[id - 1];
      if (!sum) return undefined;
      const path = join(folder, `${id}.avsc`);
      const schema = await readFile(path, 'utf8');
      if (sumOf(schema) !== sum) throw damaged(path, 'its checksum does not match');
      return schema;
    },
  };
}
