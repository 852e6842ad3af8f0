import type { DesignVariable } from '../models/regression/design.js';
import type { RegressionModel } from '../models/regression/model.js';
import type { Graph } from './graph.js';

/** A factor's level as an int64, where the one after the last stands for any other; else the number to multiply by. */
function encoded(graph: Graph, variable: DesignVariable): string {
  const { column } = variable;
  if (variable.type === 'number') return graph.choose(graph.isPresent(column), column, graph.number(variable.mean));
  if (variable.type === 'missing') return graph.cast(graph.apply('Not', [graph.isPresent(column)]), 'double');
  const { levels } = variable;
  if (!graph.holdsText(column)) return levelOfNumber(graph, column, levels);
  return graph.encode(column, new Map(levels.map((level, code) => [level ?? '', code])), levels.length);
}

/** For a column that the formula takes both as a number and as a factor. */
function levelOfNumber(graph: Graph, column: string, levels: readonly (string | null)[]): string {
  const numbers = graph.constant(Float64Array.from(levels, (level) => Number(level ?? NaN)));
  const matches = graph.cast(graph.apply('Equal', [graph.asColumn(column), numbers]), 'double');
  const stepsBack = graph.constant(Float64Array.from(levels, (_, code) => levels.length - code));
  const level = graph.apply('Sub', [
    graph.number(levels.length),
    graph.sumOfRows(graph.apply('Mul', [matches, stepsBack])),
  ]);
  const ofMissing = levels.includes(null) ? levels.indexOf(null) : levels.length;
  return graph.cast(graph.choose(graph.isPresent(column), level, graph.number(ofMissing)), 'int64');
}

/** 1 where the column has a value, else 0. */
function presence(graph: Graph, column: string): string {
  return graph.cast(
    graph.holdsText(column) ? graph.encode(column, new Map([['', 0]]), 1) : graph.isPresent(column),
    'double',
  );
}

export function regressionPredictions(graph: Graph, { document, terms }: RegressionModel): string {
  const values = document.variables.map((variable) => encoded(graph, variable));
  const fold = (type: string, items: readonly string[]) => items.reduce((a, b) => graph.apply(type, [a, b]));

  const parts = terms.map(({ factors, numbers, effects }) => {
    const steps = factors.map(({ variable, stride }) =>
      graph.apply('Mul', [values[variable], graph.constant(BigInt64Array.of(BigInt(stride)), [])]),
    );
    const effect = steps.length > 0 ? graph.lookUp(effects, fold('Add', steps)) : graph.number(effects[0]);
    return fold('Mul', [effect, ...numbers.map((variable) => values[variable])]);
  });
  const scores = fold('Add', [graph.number(document.intercept), ...parts]);
  const predictions = document.kind === 'logit' ? graph.logistic(scores) : scores;
  if (document.missing !== 'drop') return predictions;

  const complete = fold(
    'Mul',
    graph.inputs.map(({ name }) => presence(graph, name)),
  );
  return graph.choose(graph.apply('Greater', [complete, graph.number(0)]), predictions, graph.number(NaN));
}
