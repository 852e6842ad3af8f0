// Column types and level orders that the user declares.
import { readFile } from 'node:fs/promises';
import { InputError, messageOf } from '../system/errors.js';
import type { ColumnType, TableOptions } from './options.js';

export interface Declaration {
  readonly kind: 'number' | 'factor';
  readonly levels?: readonly string[];
}

export type Declarations = ReadonlyMap<string, Declaration>;

/** Beside our two words, the names that R and RevoScaleR use. */
const KINDS = new Map<string, Declaration['kind']>([
  ...['number', 'numeric', 'integer', 'double', 'float32'].map((word) => [word, 'number'] as const),
  ...['text', 'factor', 'character', 'ordered'].map((word) => [word, 'factor'] as const),
]);

function declare(name: string, type: unknown, where: string): Declaration {
  const parts =
    typeof type === 'object' && type !== null && !Array.isArray(type) ? (type as Record<string, unknown>) : {};
  const levels = Array.isArray(type) ? type : parts.levels;
  if (Array.isArray(levels)) {
    const texts = levels.map(String);
    const repeated = texts.find((level, index) => texts.indexOf(level) !== index);
    if (repeated !== undefined) throw new InputError(`${where} lists the level ${repeated} of ${name} twice.`);
    return { kind: 'factor', levels: texts };
  }
  const kind = KINDS.get(String(parts.type ?? type).toLowerCase());
  if (kind) return { kind };
  throw new InputError(
    `${where} gives ${name} the type ${JSON.stringify(type)}. A type is number, text, or a list of levels in order.`,
  );
}

async function readTypesFile(path: string): Promise<Record<string, ColumnType>> {
  let document: unknown;
  try {
    const bytes = await readFile(path);
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
    document = JSON.parse(new TextDecoder(encoding).decode(bytes));
  } catch (error) {
    throw new InputError(`The types file ${path} cannot be read: ${messageOf(error)}`);
  }
  if (typeof document === 'object' && document !== null && !Array.isArray(document)) {
    return document as Record<string, ColumnType>;
  }
  throw new InputError(`${path} must hold a JSON object, such as {"Zip": "text", "Size": ["S", "M", "L"]}.`);
}

/** Those of the file, and over them those given one by one. */
export async function readDeclarations({ types, type = {} }: TableOptions): Promise<Declarations> {
  const declared = new Map<string, Declaration>();
  if (types !== undefined) {
    for (const [name, each] of Object.entries(await readTypesFile(types)))
      declared.set(name, declare(name, each, types));
  }
  for (const [name, each] of Object.entries(type)) declared.set(name, declare(name, each, '--type'));
  return declared;
}
