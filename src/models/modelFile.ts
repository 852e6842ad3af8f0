import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { z } from 'zod';
import { codeOf, InputError, messageOf } from '../system/errors.js';
import type { Model, ModelKind } from './model.js';
import { regressionReader } from './regression/model.js';
import { treeModelReader } from './trees/treeModel.js';

interface ModelReader {
  /** The newest version of the kind's document that `read` knows. */
  readonly version: number;
  /** Throws if the document is not sound. */
  read(document: unknown): Model;
}

const READERS: Record<ModelKind, ModelReader> = {
  logit: regressionReader,
  linear: regressionReader,
  forest: treeModelReader,
  boost: treeModelReader,
};

const header = z.object({ format: z.literal('groundstop-model'), version: z.int().positive(), kind: z.string() });

function causeOf(error: unknown): string {
  if (!(error instanceof z.ZodError)) return messageOf(error);
  const [{ path, message }] = error.issues;
  return path.length > 0 ? `${path.join('.')}: ${message}` : message;
}

/** The model in a parsed document. `source` names it in errors. */
export function parseModel(document: unknown, source = 'The document'): Model {
  const parsed = header.safeParse(document);
  if (!parsed.success)
    throw new InputError(`${source} is not a groundstop model.\nMake one with: groundstop fit --save FILE`);
  const { kind, version } = parsed.data;
  const reader = Object.hasOwn(READERS, kind) ? READERS[kind as ModelKind] : undefined;
  if (!reader || version > reader.version) {
    throw new InputError(`${source} is a ${kind} model of version ${version}, which needs a newer groundstop.`);
  }
  try {
    return reader.read(document);
  } catch (error) {
    throw new InputError(`${source} is a damaged ${kind} model (${causeOf(error)}).\nFit and save it again.`);
  }
}

export async function readModel(path: string): Promise<Model> {
  let document: unknown;
  try {
    const bytes = await readFile(path);
    // An editor or a shell may have saved it again with a byte order mark, or as UTF-16.
    const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0]] ?? 'utf-8';
    document = JSON.parse(new TextDecoder(encoding).decode(bytes));
  } catch (error) {
    if (codeOf(error) === 'ENOENT')
      throw new InputError(`${path} does not exist.\nMake it with: groundstop fit --save ${path}`);
    if (codeOf(error) === 'EISDIR') throw new InputError(`${path} is a folder, not a model file.`);
    if (!(error instanceof SyntaxError)) throw new InputError(`${path} cannot be read: ${messageOf(error)}`);
    throw new InputError(`${path} is not a groundstop model: it is not JSON, or it was cut short.`);
  }
  return parseModel(document, path);
}

/** Replaces the file in one step, so that a reader never sees half a model. */
export async function writeModel(path: string, model: Model): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, `${JSON.stringify(model.toJSON())}\n`);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw new InputError(`The model cannot be saved to ${path}: ${codeOf(error) ?? messageOf(error)}.`);
  }
}
