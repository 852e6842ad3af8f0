import type { ColumnInfo } from '../chunk.js';
import { noSuchColumn } from '../columnNames.js';
import { formulaError, type Token, tokenize } from './tokens.js';

/** A column as a formula uses it. `factor` holds for text, and for a number inside `F()`. */
export type Variable = { readonly column: string; readonly factor: boolean };

export interface Formula {
  readonly text: string;
  readonly response: Variable | undefined;
  readonly intercept: boolean;
  /** Those that the terms use, in the order of their first mention. */
  readonly variables: readonly Variable[];
  /** Each term is a product of variables. As in R: main effects, then pairs, and so on. */
  readonly terms: readonly (readonly Variable[])[];
  /** The place in `terms` of the one that was written first. */
  readonly leadingTerm: number;
}

/** Ascending indexes of variables. */
type Term = readonly number[];

const FACTOR_CALLS = ['F', 'factor', 'as.factor'];
const MAX_TERMS = 10_000;

const union = (left: Term, right: Term): Term => [...new Set([...left, ...right])].sort((a, b) => a - b);
const distinct = (terms: readonly Term[]): Term[] => [...new Map(terms.map((term) => [term.join(), term])).values()];

class Parser {
  private readonly tokens: Token[];
  private at = 0;
  private readonly variables: Variable[] = [];
  private response: Variable | undefined;
  private intercept = true;
  private removing = false;

  constructor(
    private readonly text: string,
    private readonly columns: readonly ColumnInfo[],
    private readonly notInDot: readonly string[],
  ) {
    this.tokens = tokenize(text);
  }

  formula(): Formula {
    if (!this.tokens.some(({ type, text }) => type === 'symbol' && text === '~')) {
      this.fail('A formula needs a ~, as in: ArrDelay ~ DayOfWeek + Distance', { start: 0, end: this.text.length });
    }
    if (!this.take('~')) {
      this.response = this.variable();
      if (!this.take('~')) this.fail('Expected ~ here: the response is a single column.');
    }
    const sum = this.sum();
    if (this.next.text === ')') this.fail('This ) closes nothing.');
    if (this.next.type !== 'end') this.fail('Expected +, -, : or * here. A name with spaces goes in `backticks`.');
    const sorted = sum.toSorted((a, b) => a.length - b.length);
    const leadingTerm = sorted.indexOf(sum[0]);
    const terms = sorted.map((term) => term.map((index) => this.variables[index]));
    const used = new Set(terms.flat());
    const variables = this.variables.filter((variable) => used.has(variable));
    return { text: this.text, response: this.response, intercept: this.intercept, variables, terms, leadingTerm };
  }

  private sum(): Term[] {
    let terms = this.next.type === 'symbol' && this.next.text === '-' ? [] : this.product();
    for (;;) {
      if (this.take('+')) terms = distinct([...terms, ...this.product()]);
      else if (this.take('-')) {
        this.removing = !this.removing;
        const removed = new Set(this.product().map((term) => term.join()));
        this.removing = !this.removing;
        terms = terms.filter((term) => !removed.has(term.join()));
      } else return terms;
    }
  }

  private product(): Term[] {
    let terms = this.nesting();
    for (;;) {
      if (this.take('*')) {
        const right = this.nesting();
        terms = distinct([...terms, ...right, ...this.cross(terms, right)]);
      } else if (this.take('/')) {
        terms = distinct([...terms, ...this.cross([terms.reduce(union, [])], this.nesting())]);
      } else return terms;
    }
  }

  private nesting(): Term[] {
    let terms = this.interaction();
    while (this.take('%in%')) terms = this.cross(terms, [this.interaction().reduce(union, [])]);
    return terms;
  }

  private interaction(): Term[] {
    let terms = this.power();
    while (this.take(':')) terms = this.cross(terms, this.power());
    return terms;
  }

  private power(): Term[] {
    const base = this.atom();
    if (!this.take('^')) return base;
    const degree = Number(this.next.text);
    if (!Number.isInteger(degree) || degree < 1) this.fail('Expected a whole number here, as in (A + B + C)^2.');
    this.at++;
    let terms = base;
    for (let step = 1; step < Math.min(degree, base.length); step++) terms = this.cross(base, terms);
    return terms;
  }

  private atom(): Term[] {
    const token = this.next;
    if (this.take('(')) {
      const terms = this.sum();
      if (!this.take(')')) this.fail('This ( is never closed.', token);
      return terms;
    }
    if (this.take('.')) {
      return this.columns
        .filter(({ name }) => name !== this.response?.column && !this.notInDot.includes(name))
        .map(({ name, kind }) => this.termOf({ column: name, factor: kind === 'factor' }));
    }
    if (token.type === 'number') {
      if (token.text !== '0' && token.text !== '1') this.fail('The only numbers in a formula are 1 and 0 (intercept).');
      this.intercept = (token.text === '1') !== this.removing;
      this.at++;
      return [];
    }
    const variable = this.variable();
    if (variable.column === this.response?.column && !this.removing) {
      this.fail(`${variable.column} is the response, so it cannot also be a predictor.`, this.lastName());
    }
    return [this.termOf(variable)];
  }

  private variable(): Variable {
    const first = this.name();
    if (!this.take('(')) return { column: first.text, factor: this.column(first).kind === 'factor' };
    if (!FACTOR_CALLS.includes(first.text)) {
      const advice = 'Make a derived column with `transform --sql`.';
      this.fail(`${first.text}() is not known: a formula takes only F() and factor(). ${advice}`, first);
    }
    const { name } = this.column(this.name());
    if (!this.take(')')) this.fail(`Expected ) here: ${first.text}() takes one column.`);
    return { column: name, factor: true };
  }

  private termOf(variable: Variable): Term {
    const known = this.variables.findIndex((v) => v.column === variable.column && v.factor === variable.factor);
    return [known >= 0 ? known : this.variables.push(variable) - 1];
  }

  private cross(left: readonly Term[], right: readonly Term[]): Term[] {
    if (left.length * right.length > MAX_TERMS) this.fail(`This expands to over ${MAX_TERMS} terms.`, this.lastName());
    return distinct(left.flatMap((a) => right.map((b) => union(a, b))));
  }

  private column(token: Token): ColumnInfo {
    return (
      this.columns.find(({ name }) => name === token.text) ?? this.fail(noSuchColumn(token.text, this.columns), token)
    );
  }

  private name(): Token {
    if (this.next.type !== 'name') this.fail('Expected a column name here.');
    return this.tokens[this.at++];
  }

  private lastName(): Token {
    return this.tokens.slice(0, this.at).findLast(({ type }) => type === 'name') ?? this.next;
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private take(symbol: string): boolean {
    const found = this.next.type === 'symbol' && this.next.text === symbol;
    if (found) this.at++;
    return found;
  }

  private fail(message: string, place: Pick<Token, 'start' | 'end'> = this.next): never {
    throw formulaError(this.text, place, message);
  }
}

/** Reads an R formula over these columns. `.` stands for all but the response and `notInDot`. */
export function parseFormula(text: string, columns: readonly ColumnInfo[], notInDot: readonly string[] = []): Formula {
  return new Parser(text, columns, notInDot).formula();
}

/** The columns that a formula reads. */
export function formulaColumns({ response, variables }: Formula): string[] {
  return [...new Set([...(response ? [response] : []), ...variables].map(({ column }) => column))];
}
