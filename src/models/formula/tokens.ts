import { InputError } from '../../system/errors.js';

export interface Token {
  readonly type: 'name' | 'number' | 'symbol' | 'end';
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** An error that shows the formula, with marks under the place. */
export function formulaError(formula: string, place: Pick<Token, 'start' | 'end'>, message: string): InputError {
  const marks = ' '.repeat(place.start) + '^'.repeat(Math.max(1, place.end - place.start));
  return new InputError(`${message}\n  ${formula.replace(/\s/g, ' ')}\n  ${marks}`);
}

const TOKEN = /`([^`]*)`|([\p{L}\p{M}\p{N}_.]+)|(%in%|[~+\-*:/^()])|\S/gu;

export function tokenize(formula: string): Token[] {
  const tokens = [...formula.matchAll(TOKEN)].map((match): Token => {
    const [text, quoted, word, symbol] = match as (string | undefined)[] as [string, ...(string | undefined)[]];
    const place = { start: match.index, end: match.index + text.length };
    if (quoted !== undefined) return { type: 'name', text: quoted, ...place };
    if (symbol !== undefined || word === '.') return { type: 'symbol', text, ...place };
    if (word !== undefined) return { type: /^[\d.]+$/.test(word) ? 'number' : 'name', text, ...place };
    if (text === '`') throw formulaError(formula, place, 'This backtick is never closed.');
    const advice = 'Put an unusual column name in `backticks`, and make a derived column with `transform --sql`.';
    throw formulaError(formula, place, `A formula cannot contain ${text}\n${advice}`);
  });
  return [...tokens, { type: 'end', text: '', start: formula.length, end: formula.length }];
}
