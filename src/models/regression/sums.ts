import type { Design } from './design.js';
import type { Layout } from './layout.js';
import type { DesignRows } from './rows.js';

/** The sums of one pass, which it adds up chunk by chunk. */
export class Sums {
  readonly rows: DesignRows;
  readonly spare: Int32Array;
  private readonly sums: Float64Array;
  private readonly eta: Float64Array;

  constructor(
    private readonly layout: Layout,
    capacity: number,
  ) {
    const numbers = () => new Float64Array(capacity);
    this.rows = {
      count: 0,
      response: numbers(),
      weights: numbers(),
      slots: layout.blocks.map(() => new Int32Array(capacity)),
      values: layout.blocks.map(({ scaled }) => (scaled ? numbers() : undefined)),
      dense: Array.from({ length: layout.denseSlots }, numbers),
    };
    this.spare = new Int32Array(capacity);
    this.sums = new Float64Array(layout.length);
    this.eta = numbers();
  }

  /** The linear combination of the first `coefficients.length` slots. */
  combine(coefficients: Float64Array, into: Float64Array): void {
    const { count, slots, values, dense } = this.rows;
    into.fill(0);
    slots.forEach((slot, at) => {
      const value = values[at];
      for (let row = 0; row < count; row++) into[row] += coefficients[slot[row]] * (value ? value[row] : 1);
    });
    coefficients.subarray(this.layout.sparseSlots).forEach((coefficient, at) => {
      const column = dense[at];
      for (let row = 0; row < count; row++) into[row] += coefficient * column[row];
    });
  }

  add(family: Design['family'], coefficients: Float64Array, hessian: boolean): void {
    const { layout, sums, eta } = this;
    const { count, response, weights, slots, values, dense } = this.rows;
    this.combine(coefficients, eta);
    let deviance = 0;
    for (let row = 0; row < count; row++) {
      let weight = weights[row];
      let residual = weight * (response[row] - eta[row]);
      if (family === 'linear') deviance += residual * (response[row] - eta[row]);
      else {
        const margin = (2 * response[row] - 1) * eta[row];
        const small = Math.exp(-Math.abs(margin));
        deviance += 2 * weight * (Math.log1p(small) + Math.max(0, -margin));
        residual = (weight * (2 * response[row] - 1) * (margin > 0 ? small : 1)) / (1 + small);
        weight *= small / (1 + small) ** 2;
      }
      for (let a = 0; a < slots.length + dense.length; a++) {
        const sparse = a < slots.length;
        const slot = sparse ? slots[a][row] : layout.sparseSlots + a - slots.length;
        const value = sparse ? (values[a]?.[row] ?? 1) : dense[a - slots.length][row];
        const at = layout.row(slot);
        sums[at] += residual * value;
        if (!hessian) continue;
        for (let k = 0; k < dense.length; k++) sums[at + 1 + k] += weight * value * dense[k][row];
        if (!sparse) continue;
        sums[layout.square(slot)] += weight * value * value;
        for (let b = a + 1; b < slots.length; b++) {
          sums[layout.pairRows[slot] + slots[b][row]] += weight * value * (values[b]?.[row] ?? 1);
        }
      }
    }
    sums[0] += deviance;
  }

  total(hessian: boolean): Float64Array {
    return this.sums.slice(0, hessian ? this.layout.length : this.layout.row(this.layout.slots));
  }
}
