import { rowStart } from './cholesky.js';
import type { DesignColumn } from './contrasts.js';
import type { Design } from './design.js';
import { MAX_EXTRA_COLUMNS, type SumsRequest } from './kernel.js';
import { Layout } from './layout.js';

/**
 * The columns that the iterations work with. Sums of products lose twice the digits that the data does, so numbers are
 * centred, and one that earlier columns nearly explain is replaced by what they leave of it. The fit is the same:
 * `toModel` turns working coefficients into those of the model matrix.
 */
export class Basis {
  readonly size: number;
  private layout: Layout;
  private ownSlots: number[] = [];
  private slots: number[] = [];
  private idleTerms: number[] = [];
  private readonly centres: number[];
  /** For each replaced column, its replacement as a combination of the centred columns. */
  private readonly replacements = new Map<number, Float64Array>();

  constructor(
    private readonly design: Design,
    private readonly columns: readonly DesignColumn[],
  ) {
    this.size = columns.length;
    this.layout = this.arrange();
    this.centres = columns.map(({ term }) => design.terms[term].centre);
  }

  request(coefficients: Float64Array, hessian: boolean): SumsRequest {
    const spread = (values: Float64Array, slots: readonly number[], length: number) => {
      const bySlot = new Float64Array(length);
      values.forEach((value, column) => (bySlot[slots[column]] += value));
      return bySlot;
    };
    const { slots } = this.layout;
    const extras = [...this.replacements.values()];
    return {
      coefficients: spread(coefficients, this.slots, slots),
      extraColumns: extras.map((replacement) => spread(replacement, this.ownSlots, slots - extras.length)),
      idleTerms: this.idleTerms,
      hessian,
    };
  }

  gradient(sums: Float64Array): Float64Array {
    return Float64Array.from(this.slots, (slot) => sums[this.layout.row(slot)]);
  }

  /** Fills a packed lower triangle. */
  hessian(sums: Float64Array, into: Float64Array): void {
    const { layout, slots } = this;
    for (let i = 0; i < slots.length; i++) {
      const start = rowStart(i);
      for (let j = 0; j <= i; j++) into[start + j] = layout.product(sums, slots[i], slots[j]);
    }
  }

  /** The weighted sum of products of two columns of the model matrix itself. */
  modelProduct(sums: Float64Array, i: number, j: number): number {
    const { layout, ownSlots, centres } = this;
    const product = layout.product(sums, ownSlots[i], ownSlots[j]);
    if (centres[i] === 0 && centres[j] === 0) return product;
    const total = (slot: number) => layout.product(sums, slot, layout.sparseSlots);
    const centresPart = centres[i] * (total(ownSlots[j]) + centres[j] * total(layout.sparseSlots));
    return product + centres[j] * total(ownSlots[i]) + centresPart;
  }

  /** Replaces columns by their residuals, given their regressions on the working columns before them. */
  replace(regressions: ReadonlyMap<number, Float64Array>): boolean {
    const residuals = [...regressions].map(([column, regression]) => {
      const residual = new Float64Array(this.size);
      residual.set(regression.map((value) => -value));
      residual[column] = 1;
      return [column, this.toCentred(residual)] as const;
    });
    let changed = false;
    for (const [column, residual] of residuals) {
      if (this.replacements.size === MAX_EXTRA_COLUMNS && !this.replacements.has(column)) continue;
      this.replacements.set(column, residual);
      changed = true;
    }
    this.layout = this.arrange();
    return changed;
  }

  /** Spares later passes the aliased dense columns, such as the many equal marks of missing values. */
  retire(aliased: readonly boolean[]): void {
    this.idleTerms = this.columns.filter((_, column) => aliased[column]).map(({ term }) => term);
    aliased.forEach((is, column) => is && this.replacements.delete(column));
    this.layout = this.arrange();
  }

  toModel(working: Float64Array): Float64Array {
    const model = this.toCentred(working);
    // Only a model with an intercept, which is its first column, has centres.
    model[0] -= model.reduce((sum, value, column) => sum + value * this.centres[column], 0);
    return model;
  }

  /** The transpose of `toModel`: writes a linear form in the model's coefficients as one in the working ones. */
  formToWorking(form: Float64Array): void {
    const intercept = form[0];
    if (intercept !== 0) this.centres.forEach((centre, column) => (form[column] -= centre * intercept));
    const replaced = [...this.replacements].map(
      ([column, replacement]) => [column, replacement.reduce((sum, value, at) => sum + value * form[at], 0)] as const,
    );
    for (const [column, value] of replaced) form[column] = value;
  }

  private arrange(): Layout {
    const layout = new Layout(this.design, this.replacements.size, this.idleTerms);
    this.ownSlots = this.columns.map(({ term, cell }) => layout.slotOf(term, cell));
    this.slots = [...this.ownSlots];
    let slot = layout.slots - this.replacements.size;
    for (const column of this.replacements.keys()) this.slots[column] = slot++;
    return layout;
  }

  private toCentred(working: Float64Array): Float64Array {
    const centred = working.slice();
    for (const [column, replacement] of this.replacements) {
      for (let at = 0; at < column; at++) centred[at] += working[column] * replacement[at];
    }
    return centred;
  }
}
