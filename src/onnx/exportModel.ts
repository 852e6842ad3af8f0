import type { ModelKind } from '../models/model.js';
import { InputError } from '../system/errors.js';

export const EXPORT_FORMATS = ['onnx'] as const;

export interface ExportOptions {
  /** The path of a model file. */
  readonly model: string;
  readonly out: string;
  readonly format?: (typeof EXPORT_FORMATS)[number];
  readonly overwrite?: boolean;
}

export interface ExportResult {
  readonly out: string;
  readonly format: (typeof EXPORT_FORMATS)[number];
  readonly model: ModelKind;
  readonly bytes: number;
  /** Each takes one value for each row: a `double`, or a `string` for a factor. */
  readonly inputs: readonly { readonly name: string; readonly type: string }[];
  readonly output: { readonly name: string; readonly type: string };
}

/** Writes a saved model in a format that other programs can score. */
export async function exportModel({
  model: path,
  out,
  format = 'onnx',
  overwrite,
}: ExportOptions): Promise<ExportResult> {
  if (!EXPORT_FORMATS.includes(format)) throw new InputError(`The format must be ${EXPORT_FORMATS.join(' or ')}.`);
  if (out === '-') throw new InputError('An exported model is binary. Name a file with --out.');
  const [{ writeFile }, { readModel }, { checkFree, checkNotAnInput, writeInPlace }, { toOnnx }] = await Promise.all([
    import('node:fs/promises'),
    import('../models/modelFile.js'),
    import('../tables/output/destination.js'),
    import('./toOnnx.js'),
  ]);
  const model = await readModel(path);
  checkNotAnInput(out, [path]);
  checkFree(out, overwrite ?? false);
  const { bytes, inputs, output } = toOnnx(model);
  await writeInPlace([out], ([draft]) => writeFile(draft, bytes));
  return { out, format, model: model.kind, bytes: bytes.length, inputs, output };
}
