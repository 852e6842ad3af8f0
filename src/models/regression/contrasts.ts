import type { FitSettings } from '../fitOptions.js';
import { cellCount, cellName, levelsInCell } from './design.js';
import type { Plan } from './plan.js';

/** A cell of a term that gets a row in the table of coefficients. */
export interface DesignColumn {
  readonly name: string;
  readonly term: number;
  readonly cell: number;
  /** A main effect's reference level: it is listed, but not estimated. */
  readonly reference: boolean;
  readonly rows: number | undefined;
}

/**
 * For each term, which of its variables lose their reference level. R's rule: a factor does if the rest of the term is
 * within an earlier one. With no intercept, the first factor of all keeps its levels.
 */
function contrasted({ design: { terms, variables }, intercept, cube }: Plan): boolean[][] {
  let spare = !intercept && !cube;
  return terms.map(({ variables: term }, at) =>
    term.map((index) => {
      if (variables[index].type !== 'factor' || (cube && at === 1)) return false;
      const first = spare;
      spare = false;
      const covers = (earlier: readonly number[]) => term.every((other) => other === index || earlier.includes(other));
      return !first && terms.slice(0, at).some((earlier) => covers(earlier.variables));
    }),
  );
}

/** The columns of the model matrix, in R's order. */
export function designColumns(plan: Plan, side: FitSettings['reference']): DesignColumn[] {
  const { terms, variables } = plan.design;
  const references = variables.map((variable) =>
    variable.type === 'factor' && side === 'last' ? variable.levels.findLastIndex((level) => level !== null) : 0,
  );
  return contrasted(plan).flatMap((contrasts, term) => {
    const members = terms[term].variables;
    if (members.length === 0 && !plan.intercept) return [];
    const mainFactor = members.length === 1 && variables[members[0]].type === 'factor';
    return Array.from({ length: cellCount(variables, members) }, (_, cell) => {
      const levels = levelsInCell(variables, members, cell);
      const reference = levels.some((level, at) => contrasts[at] && level === references[members[at]]);
      const rows = mainFactor ? plan.cells[members[0]][cell].rows : undefined;
      return { name: cellName(variables, members, levels), term, cell, reference, rows };
    }).filter(({ reference }) => mainFactor || !reference);
  });
}
