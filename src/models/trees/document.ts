import { z } from 'zod';
import { binCount, type Bins, binsSchema } from './bins.js';
import type { Ensemble } from './ensemble.js';
import { MAX_LEAVES, TASKS, TREE_KINDS } from './options.js';
import { LEAF, setBytes, type Tree } from './tree.js';

export const TREE_DOCUMENT_VERSION = 1;
/** A fork names its input in two bytes. */
export const MAX_INPUTS = 32_767;

const documentSchema = z.object({
  format: z.literal('groundstop-model'),
  version: z.literal(TREE_DOCUMENT_VERSION),
  kind: z.enum(TREE_KINDS),
  task: z.enum(TASKS),
  response: z.string(),
  classes: z.tuple([z.string(), z.string()]).readonly().optional(),
  inputs: z.array(binsSchema).min(1).max(MAX_INPUTS),
  base: z.number(),
  /**
   * Each is the base64 of its nodes in order, little-endian: the value (f32) and the input (i16, -1 for a leaf),
   * then a number's rule (u16) or a factor's set.
   */
  trees: z.array(z.string()),
});

export type TreeDocument = z.infer<typeof documentSchema>;

function encodeTree(tree: Tree, inputs: readonly Bins[]): string {
  const bytes = Buffer.alloc(8 * tree.inputs.length + tree.sets.length);
  let at = 0;
  tree.inputs.forEach((input, node) => {
    at = bytes.writeInt16LE(input, bytes.writeFloatLE(tree.values[node], at));
    if (input === LEAF) return;
    const rule = tree.rules[node];
    if (inputs[input].kind === 'number') at = bytes.writeUInt16LE(rule, at);
    else at += Buffer.from(tree.sets.subarray(rule, rule + setBytes(inputs[input]))).copy(bytes, at);
  });
  return bytes.toString('base64', 0, at);
}

function decodeTree(text: string, inputs: readonly Bins[], index: number): Tree {
  const bytes = Buffer.from(text, 'base64');
  const check = (holds: boolean, fault: string) => {
    if (!holds) throw new Error(`trees.${index}: ${fault}`);
  };
  let at = 0;
  const take = (length: number) => {
    check(at + length <= bytes.length, 'It is cut short');
    return (at += length) - length;
  };
  const [splitOn, rules, sets, values]: number[][] = [[], [], [], []];
  for (let node = 0, nodes = 1; node < nodes; node++) {
    values.push(bytes.readFloatLE(take(4)));
    const input = bytes.readInt16LE(take(2));
    check(Number.isFinite(values[node]), 'A value is not finite');
    check(input >= LEAF && input < inputs.length, 'It splits on an input that the model lacks');
    splitOn.push(input);
    rules.push(0);
    if (input === LEAF) continue;
    check((nodes += 2) < 2 * MAX_LEAVES, 'It has too many nodes');
    if (inputs[input].kind === 'number') {
      rules[node] = bytes.readUInt16LE(take(2));
      check(rules[node] < 2 * binCount(inputs[input]), 'It splits at a bin that its input lacks');
    } else {
      rules[node] = sets.length;
      sets.push(...bytes.subarray(take(setBytes(inputs[input])), at));
    }
  }
  check(at === bytes.length, 'It goes on after its last node');
  return {
    inputs: Int32Array.from(splitOn),
    rules: Int32Array.from(rules),
    sets: Uint8Array.from(sets),
    values: Float32Array.from(values),
  };
}

export function treeDocument({ kind, task, response, classes, inputs, base, trees }: Ensemble): TreeDocument {
  return {
    format: 'groundstop-model',
    version: TREE_DOCUMENT_VERSION,
    kind,
    task,
    response,
    ...(classes && { classes }),
    inputs: [...inputs],
    base,
    trees: trees.map((tree) => encodeTree(tree, inputs)),
  };
}

/** Throws if the document is not sound. */
export function readEnsemble(document: unknown): Ensemble {
  const { kind, task, response, classes, inputs, base, trees } = documentSchema.parse(document);
  return { kind, task, response, classes, inputs, base, trees: trees.map((text, at) => decodeTree(text, inputs, at)) };
}
