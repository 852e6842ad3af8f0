import type { Chunk, ColumnInfo } from '../chunk.js';
import { coderFor, type LevelCoder } from '../levelCoder.js';
import type { Model } from '../model.js';
import { columnOf, markMissing, numbersOf } from '../rowWeights.js';
import type { DesignVariable } from './design.js';
import { documentSchema, REGRESSION_VERSION, type RegressionDocument } from './document.js';

/** A term whose factors each have one more level, the last: the weighted mean of the others. */
export interface ScoringTerm {
  readonly factors: readonly { readonly variable: number; readonly stride: number }[];
  readonly numbers: readonly number[];
  readonly effects: Float64Array;
  /** The term's value with every factor at that level and every number at its mean. */
  readonly typical: number;
}

function scoringTerm(variables: readonly DesignVariable[], term: RegressionDocument['terms'][number]): ScoringTerm {
  const factors: { variable: number; stride: number }[] = [];
  const numbers: number[] = [];
  let { effects } = term;
  let [stride, means] = [1, 1];
  for (const index of term.variables) {
    const variable = variables[index];
    if (variable.type !== 'factor') {
      numbers.push(index);
      means *= variable.mean;
      continue;
    }
    const { shares } = variable;
    const run = stride * shares.length;
    effects = Array.from({ length: effects.length / run }, (_, at) => effects.slice(at * run, (at + 1) * run)).flatMap(
      (known) => [
        ...known,
        ...Array.from({ length: stride }, (_, at) =>
          shares.reduce((sum, share, level) => sum + share * known[level * stride + at], 0),
        ),
      ],
    );
    factors.push({ variable: index, stride });
    stride += run;
  }
  return { factors, numbers, effects: Float64Array.from(effects), typical: effects[effects.length - 1] * means };
}

function inputsOf(variables: readonly DesignVariable[]): ColumnInfo[] {
  const inputs = new Map<string, ColumnInfo>();
  for (const variable of variables) {
    const name = variable.column;
    if (variable.type !== 'factor') inputs.set(name, { name, kind: 'number' });
    else if (!inputs.has(name))
      inputs.set(name, { name, kind: 'factor', levels: variable.levels.filter((level) => level !== null) });
  }
  return [...inputs.values()];
}

/** For each variable, each row's level or number. */
type Encoded = readonly (Int32Array | Float64Array)[];

const MISSING_LEVEL = -1;

/** Also gives a missing value the unseen level, without counting it. */
function countUnseen(levels: Int32Array, unseen: number): number {
  let rows = 0;
  for (let row = 0; row < levels.length; row++) {
    if (levels[row] === unseen) rows++;
    else if (levels[row] === MISSING_LEVEL) levels[row] = unseen;
  }
  return rows;
}

function filledIn(values: Float64Array, mean: number): Float64Array {
  const filled = values.slice();
  for (let row = 0; row < filled.length; row++) if (Number.isNaN(filled[row])) filled[row] = mean;
  return filled;
}

function missingFlags(values: Float64Array): Float64Array {
  const flags = new Float64Array(values.length);
  for (let row = 0; row < flags.length; row++) if (Number.isNaN(values[row])) flags[row] = 1;
  return flags;
}

function addTerm({ factors, numbers, effects }: ScoringTerm, encoded: Encoded, into: Float64Array): void {
  if (factors.length === 1 && numbers.length === 0) {
    const levels = encoded[factors[0].variable] as Int32Array;
    for (let row = 0; row < into.length; row++) into[row] += effects[levels[row]];
  } else if (factors.length === 0 && numbers.length === 1) {
    const values = encoded[numbers[0]] as Float64Array;
    for (let row = 0; row < into.length; row++) into[row] += effects[0] * values[row];
  } else {
    for (let row = 0; row < into.length; row++) {
      let [cell, value] = [0, 1];
      for (const { variable, stride } of factors) cell += encoded[variable][row] * stride;
      for (const variable of numbers) value *= encoded[variable][row];
      into[row] += effects[cell] * value;
    }
  }
}

export class RegressionModel implements Model {
  readonly kind: RegressionDocument['kind'];
  readonly task: Model['task'];
  readonly response: string;
  readonly classes: Model['classes'];
  readonly inputs: readonly ColumnInfo[];
  readonly terms: readonly ScoringTerm[];
  private readonly coders: readonly (LevelCoder | undefined)[];

  constructor(readonly document: RegressionDocument) {
    const { kind, response, classes, variables, terms } = document;
    this.kind = kind;
    this.task = kind === 'logit' ? 'classification' : 'regression';
    this.response = response;
    this.classes = classes;
    this.inputs = inputsOf(variables);
    this.terms = terms.map((term) => scoringTerm(variables, term));
    this.coders = variables.map((variable) =>
      variable.type === 'factor'
        ? coderFor(variable.levels, (missing) => (missing ? MISSING_LEVEL : variable.levels.length))
        : undefined,
    );
  }

  predict(chunk: Chunk, unseen?: (input: string, rows: number) => void): Float64Array {
    const encoded = this.encode(chunk, unseen);
    const results = new Float64Array(chunk.rows).fill(this.document.intercept);
    for (const term of this.terms) addTerm(term, encoded, results);
    if (this.kind === 'logit')
      for (let row = 0; row < results.length; row++) results[row] = 1 / (1 + Math.exp(-results[row]));
    if (this.document.missing === 'drop')
      for (const { name } of this.inputs) markMissing(columnOf(chunk, name), results);
    return results;
  }

  /** An interaction is shared equally among its inputs. */
  explain(chunk: Chunk): Float64Array {
    const { inputs, document } = this;
    const encoded = this.encode(chunk);
    const effects = new Float64Array(chunk.rows * inputs.length);
    const moves = new Float64Array(chunk.rows);
    this.terms.forEach((term, at) => {
      addTerm(term, encoded, moves.fill(-term.typical));
      const members = document.terms[at].variables;
      for (const index of members) {
        const input = inputs.findIndex(({ name }) => name === document.variables[index].column);
        for (let row = 0; row < chunk.rows; row++) effects[row * inputs.length + input] += moves[row] / members.length;
      }
    });
    return effects;
  }

  toJSON(): RegressionDocument {
    return this.document;
  }

  private encode(chunk: Chunk, unseen?: (input: string, rows: number) => void): Encoded {
    return this.document.variables.map((variable, index) => {
      if (variable.type === 'missing') return missingFlags(numbersOf(chunk, variable.column));
      if (variable.type === 'number') return filledIn(numbersOf(chunk, variable.column), variable.mean);
      const levels = new Int32Array(chunk.rows);
      this.coders[index]?.encode(columnOf(chunk, variable.column), levels);
      const unseenRows = countUnseen(levels, variable.levels.length);
      if (unseenRows > 0) unseen?.(variable.column, unseenRows);
      return levels;
    });
  }
}

export const regressionReader = {
  version: REGRESSION_VERSION,
  read: (document: unknown): Model => new RegressionModel(documentSchema.parse(document)),
};
