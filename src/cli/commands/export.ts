import { type Command, Option } from 'commander';
import { EXPORT_FORMATS, exportModel, type ExportOptions, type ExportResult } from '../../onnx/exportModel.js';
import { printResult } from '../terminal.js';

function asText({ out, model, bytes, inputs, output }: ExportResult): string {
  const names = (type: string) => inputs.flatMap((input) => (input.type === type ? [input.name] : [])).join(', ');
  return [
    `Wrote the ${model} model to ${out} (${bytes.toLocaleString('en-US')} bytes).`,
    names('double') && `Inputs of doubles, with NaN for missing: ${names('double')}`,
    names('string') && `Inputs of strings, with "" for missing: ${names('string')}`,
    `Output: ${output.name}`,
  ]
    .filter(Boolean)
    .join('\n');
}

export function defineExport(program: Command): void {
  program
    .command('export')
    .description('write a fitted model as ONNX, to score it in other programs')
    .requiredOption('--model <file>', 'a model saved by fit or run')
    .requiredOption('--out <file>', 'the file to write, such as model.onnx')
    .addOption(new Option('--format <format>', 'what to write').choices(EXPORT_FORMATS).default('onnx'))
    .option('--overwrite', 'replace the file if it exists')
    .action(async (flags: ExportOptions & { json?: boolean }) => printResult(flags, await exportModel(flags), asText));
}
