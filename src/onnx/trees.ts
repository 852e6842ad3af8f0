// ONNX's own tree operators do not fit: the old ones answer in single precision and spend a node on each level of a
// factor's set, and few runtimes have the new one. So all rows walk all trees a level at a time, by table look-ups.
import { type Bins, FIRST_LEVEL_BIN, MISSING_BIN, UNSEEN_BIN } from '../models/trees/bins.js';
import type { Ensemble } from '../models/trees/ensemble.js';
import { addsLogOdds } from '../models/trees/plan.js';
import { depthOf, LEAF, sideTables } from '../models/trees/tree.js';
import type { Graph } from './graph.js';

/** As int32, of shape [rows, 1]. */
function binsOf(graph: Graph, bins: Bins): string {
  if (bins.kind === 'factor') {
    const codes = new Map([['', MISSING_BIN]]);
    bins.levels.forEach((level, index) => codes.set(level, FIRST_LEVEL_BIN + index));
    return graph.asColumn(graph.cast(graph.encode(bins.name, codes, UNSEEN_BIN), 'int32'));
  }
  // No value is above the last edge, which keeps the list from being empty. NaN is above none, and so gets bin 0.
  const above = graph.apply('Greater', [
    graph.asColumn(bins.name),
    graph.constant(Float64Array.of(...bins.edges, Infinity)),
  ]);
  const present = graph.cast(graph.isPresent(bins.name), 'int32');
  return graph.asColumn(graph.apply('Add', [graph.sumOfRows(graph.cast(above, 'int32')), present]));
}

/** The nodes of all trees in one list. A leaf is its own left child, and sends every row left. */
function flatten({ trees, inputs }: Ensemble) {
  const { sides, starts } = sideTables(trees, inputs);
  const size = trees.reduce((sum, tree) => sum + tree.inputs.length, 0);
  const [splitOn, tables, lefts] = [new Int32Array(size), new Int32Array(size), new Int32Array(size)];
  const values = new Float32Array(size);
  const roots = new Int32Array(trees.length);
  let root = 0;
  trees.forEach((tree, index) => {
    roots[index] = root;
    tables.set(starts[index], root);
    values.set(tree.values, root);
    for (let node = 0, splits = 0; node < tree.inputs.length; node++) {
      splitOn[root + node] = Math.max(0, tree.inputs[node]);
      lefts[root + node] = root + (tree.inputs[node] === LEAF ? node : 2 * splits++ + 1);
    }
    root += tree.inputs.length;
  });
  return { sides, splitOn, tables, lefts, values, roots };
}

export function treePredictions(graph: Graph, ensemble: Ensemble): string {
  const flat = flatten(ensemble);
  const columns = ensemble.inputs.map((bins) => binsOf(graph, bins));
  const bins = graph.apply('Concat', columns, { axis: 1 });
  const [sides, splitOn, tables, lefts] = [flat.sides, flat.splitOn, flat.tables, flat.lefts].map((table) => {
    const name = graph.constant(table);
    return (indexes: string) => graph.apply('Gather', [name, indexes]);
  });

  let nodes = graph.apply('Expand', [graph.constant(flat.roots), graph.apply('Shape', [columns[0]])]);
  const depth = ensemble.trees.reduce((deepest, tree) => Math.max(deepest, depthOf(tree)), 1);
  for (let level = 0; level < depth; level++) {
    const bin = graph.apply('GatherElements', [bins, splitOn(nodes)], { axis: 1 });
    const side = graph.cast(sides(graph.apply('Add', [tables(nodes), bin])), 'int32');
    nodes = graph.apply('Add', [lefts(nodes), side]);
  }

  const leaves = graph.cast(graph.lookUp(flat.values, nodes), 'double');
  const scores = graph.apply('Add', [graph.sumOfRows(leaves), graph.number(ensemble.base)]);
  if (addsLogOdds(ensemble)) return graph.logistic(scores);
  return ensemble.task === 'regression' ? scores : graph.apply('Clip', [scores, graph.number(0), graph.number(1)]);
}
