import type { Chunk, ColumnInfo } from '../chunk.js';
import { sortLevels } from '../levels.js';
import type { Model } from '../model.js';
import { readEnsemble, TREE_DOCUMENT_VERSION, type TreeDocument, treeDocument } from './document.js';
import type { Ensemble } from './ensemble.js';
import type { Task, TreeKind } from './options.js';
import { addsLogOdds, logOdds } from './plan.js';
import { Scorer } from './scorer.js';

export class TreeModel implements Model {
  readonly kind: TreeKind;
  readonly task: Task;
  readonly response: string;
  readonly classes: Model['classes'];
  readonly inputs: readonly ColumnInfo[];
  #scorer: Scorer | undefined;

  constructor(readonly ensemble: Ensemble) {
    this.kind = ensemble.kind;
    this.task = ensemble.task;
    this.response = ensemble.response;
    this.classes = ensemble.classes;
    this.inputs = ensemble.inputs.map((bins) => ({
      name: bins.name,
      kind: bins.kind,
      ...(bins.kind === 'factor' && { levels: sortLevels(bins.levels) }),
    }));
  }

  predict(chunk: Chunk, unseen?: (input: string, rows: number) => void): Float64Array {
    const counts = new Float64Array(this.inputs.length);
    const scores = this.scorer.scores(chunk, counts);
    counts.forEach((rows, input) => rows > 0 && unseen?.(this.inputs[input].name, rows));
    if (addsLogOdds(this)) return scores.map((score) => 1 / (1 + Math.exp(-score)));
    // Rounded leaves can add up to a hair beyond 0 or 1.
    return this.task === 'classification' ? scores.map((score) => Math.min(Math.max(score, 0), 1)) : scores;
  }

  explain(chunk: Chunk): Float64Array {
    const credits = this.scorer.credits(chunk);
    if (this.kind === 'boost' || this.task === 'regression') return credits;

    // A forest's credits are probabilities. Each row's are stretched alike, to add up to its change in log-odds.
    const typical = this.ensemble.trees.reduce((sum, tree) => sum + tree.values[0], this.ensemble.base);
    for (let first = 0; first < credits.length; first += this.inputs.length) {
      const row = credits.subarray(first, first + this.inputs.length);
      const change = row.reduce((sum, credit) => sum + credit, 0);
      const step = Math.abs(change) > 1e-9 ? change : 1e-9;
      const stretch = (logOdds(typical + step) - logOdds(typical)) / step;
      for (let input = 0; input < row.length; input++) row[input] *= stretch;
    }
    return credits;
  }

  toJSON(): TreeDocument {
    return treeDocument(this.ensemble);
  }

  private get scorer(): Scorer {
    return (this.#scorer ??= new Scorer(this.ensemble));
  }
}

export const treeModelReader = {
  version: TREE_DOCUMENT_VERSION,
  read: (document: unknown): TreeModel => new TreeModel(readEnsemble(document)),
};
