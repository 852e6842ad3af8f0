import type { Model } from '../models/model.js';
import { RegressionModel } from '../models/regression/model.js';
import { TreeModel } from '../models/trees/treeModel.js';
import { InputError } from '../system/errors.js';
import { encodeOnnx } from './encode.js';
import { Graph, type Port } from './graph.js';
import { regressionPredictions } from './regression.js';
import { treePredictions } from './trees.js';

export interface Onnx {
  readonly bytes: Uint8Array;
  readonly inputs: readonly Port[];
  readonly output: Port;
}

function predictionsOf(graph: Graph, model: Model): string {
  if (model instanceof TreeModel) return treePredictions(graph, model.ensemble);
  if (model instanceof RegressionModel) return regressionPredictions(graph, model);
  throw new InputError('Only a model that groundstop fitted or read can be exported.');
}

/** A model as an ONNX file, with an input for each of its columns. */
export function toOnnx(model: Model): Onnx {
  if (model.inputs.length === 0) {
    throw new InputError('The model has no predictors, and an ONNX model needs an input to count the rows by.');
  }
  const graph = new Graph(
    model.inputs.map(({ name, kind }) => ({ name, type: kind === 'factor' ? 'string' : 'double' })),
  );
  const output: Port = { name: graph.freeName('Prediction'), type: 'double' };
  graph.apply('Identity', [predictionsOf(graph, model)], {}, output.name);
  const { kind, task, response, classes } = model;
  const metadata = { kind, task, response, ...(classes && { positiveClass: classes[1] }) };
  return { bytes: encodeOnnx(graph, output, metadata), inputs: graph.inputs, output };
}
