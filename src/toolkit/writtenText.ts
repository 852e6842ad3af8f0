// What predict and transform wrote, for people.
import type { PredictResult } from './predict.js';
import type { TransformResult } from './transform/transform.js';

function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

const placeOf = (path: string): string => (path === '-' ? 'standard output' : path);

export function predictText({ out, rows, rowsMissing, unseenLevels }: PredictResult): string {
  const unseen = Object.entries(unseenLevels).map(([input, count]) => `${input} in ${counted(count, 'row')}`);
  return [
    `Wrote ${counted(rows, 'row')} to ${placeOf(out)}.`,
    ...(rowsMissing > 0 ? [`No prediction, for lack of an input: ${counted(rowsMissing, 'row')}.`] : []),
    ...(unseen.length > 0 ? [`Levels that training did not have: ${unseen.join(', ')}.`] : []),
  ].join('\n');
}

export function transformText({ columns, outputs }: TransformResult): string {
  const line = ({ path, rows, files }: TransformResult['outputs'][number]): string =>
    `Wrote ${counted(rows, 'row')} of ${counted(columns.length, 'column')} to ${placeOf(path)}` +
    (files > 1 ? `, in ${counted(files, 'file')}.` : '.');
  return outputs.map(line).join('\n');
}
