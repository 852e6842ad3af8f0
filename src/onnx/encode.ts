// Writes a graph as the protocol buffer of an ONNX file. The field numbers are those of onnx.proto.
import { PbfWriter } from 'pbf';
import { type Attribute, type Graph, type Operation, type Port, type Tensor, TYPES } from './graph.js';

/** Old enough for every runtime in use: ONNX 1.8 brought all three. */
const IR_VERSION = 7;
const OPSETS = { '': 13, 'ai.onnx.ml': 2 } as const;

const ATTRIBUTE_TYPES = { int: 2, ints: 7, strings: 8 };

/** A message's fields, in order. A list of fields is a message of its own. */
type Fields = readonly (readonly [number, number | string | Uint8Array | Fields])[];

function writeFields(fields: Fields, out: PbfWriter): void {
  for (const [tag, value] of fields) {
    if (typeof value === 'number') out.writeVarintField(tag, value);
    else if (typeof value === 'string') out.writeStringField(tag, value);
    else if (value instanceof Uint8Array) out.writeBytesField(tag, value);
    else out.writeMessage(tag, writeFields, value);
  }
}

const one = (tag: number, value: Fields[number][1]): Fields => [[tag, value]];
const many = (tag: number, values: readonly Fields[number][1][]): Fields => values.map((value) => [tag, value]);
const message = (...parts: Fields[]): Fields => parts.flat();

function attribute(name: string, value: Attribute): Fields {
  if (typeof value === 'number') return message(one(1, name), one(3, value), one(20, ATTRIBUTE_TYPES.int));
  const isText = typeof value[0] === 'string';
  return message(one(1, name), many(isText ? 9 : 8, value), one(20, ATTRIBUTE_TYPES[isText ? 'strings' : 'ints']));
}

function node({ type, inputs, output, attributes }: Operation): Fields {
  const settings = Object.entries(attributes).map(([name, value]) => attribute(name, value));
  const domain = type === 'LabelEncoder' ? 'ai.onnx.ml' : '';
  return message(many(1, inputs), one(2, output), one(3, output), one(4, type), many(5, settings), one(7, domain));
}

function typeOf(tensor: Tensor): number {
  if (tensor instanceof Float64Array) return TYPES.double;
  if (tensor instanceof Float32Array) return TYPES.float;
  if (tensor instanceof Int32Array) return TYPES.int32;
  return tensor instanceof BigInt64Array ? TYPES.int64 : TYPES.uint8;
}

function initializer({ name, tensor, shape }: Graph['constants'][number]): Fields {
  const bytes = new Uint8Array(tensor.buffer, tensor.byteOffset, tensor.byteLength);
  return message(many(1, shape), one(2, typeOf(tensor)), one(8, name), one(9, bytes));
}

function valueInfo({ name, type }: Port): Fields {
  const shape = one(1, one(2, 'rows'));
  return message(one(1, name), one(2, one(1, message(one(1, TYPES[type]), one(2, shape)))));
}

export function encodeOnnx(graph: Graph, output: Port, metadata: Readonly<Record<string, string>>): Uint8Array {
  const body = message(
    many(1, graph.operations.map(node)),
    one(2, 'groundstop'),
    many(5, graph.constants.map(initializer)),
    many(11, graph.inputs.map(valueInfo)),
    one(12, valueInfo(output)),
  );
  const opsets = Object.entries(OPSETS).map(([domain, version]) => message(one(1, domain), one(2, version)));
  const notes = Object.entries(metadata).map(([key, value]) => message(one(1, key), one(2, value)));
  const out = new PbfWriter();
  writeFields(message(one(1, IR_VERSION), one(2, 'groundstop'), one(7, body), many(8, opsets), many(14, notes)), out);
  return out.finish();
}
