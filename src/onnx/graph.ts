/** The element types of onnx.proto that are used here. */
export const TYPES = { float: 1, uint8: 2, int32: 6, int64: 7, string: 8, double: 11 } as const;
export type ElementType = keyof typeof TYPES;

export type Tensor = Float64Array | Float32Array | Int32Array | BigInt64Array | Uint8Array;
export type Attribute = number | readonly number[] | readonly string[];

export interface Operation {
  readonly type: string;
  readonly inputs: readonly string[];
  readonly output: string;
  readonly attributes: Readonly<Record<string, Attribute>>;
}

/** One value for each row. */
export interface Port {
  readonly name: string;
  readonly type: ElementType;
}

/** An ONNX graph being built. Values are known by their names. */
export class Graph {
  readonly operations: Operation[] = [];
  readonly constants: { name: string; tensor: Tensor; shape: readonly number[] }[] = [];
  private readonly taken: Set<string>;
  private count = 0;

  constructor(readonly inputs: readonly Port[]) {
    this.taken = new Set(inputs.map(({ name }) => name));
  }

  /** The wanted name, made longer if a column has it. */
  freeName(wanted: string): string {
    while (this.taken.has(wanted)) wanted += '_';
    this.taken.add(wanted);
    return wanted;
  }

  constant(tensor: Tensor, shape: readonly number[] = [tensor.length]): string {
    const name = this.freeName(`constant${this.count++}`);
    this.constants.push({ name, tensor, shape });
    return name;
  }

  number(value: number): string {
    return this.constant(Float64Array.of(value), []);
  }

  apply(type: string, inputs: readonly string[], attributes: Operation['attributes'] = {}, name?: string): string {
    const output = name ?? this.freeName(`${type}${this.count++}`);
    this.operations.push({ type, inputs, output, attributes });
    return output;
  }

  cast(value: string, type: ElementType): string {
    return this.apply('Cast', [value], { to: TYPES[type] });
  }

  /** The entry of a table for each index. */
  lookUp(table: Tensor, indexes: string): string {
    return this.apply('Gather', [this.constant(table), indexes]);
  }

  /** The code of each text, as an int64. */
  encode(texts: string, codes: ReadonlyMap<string, number>, otherwise: number): string {
    const table = { keys_strings: [...codes.keys()], values_int64s: [...codes.values()], default_int64: otherwise };
    return this.apply('LabelEncoder', [texts], table);
  }

  holdsText(input: string): boolean {
    return this.inputs.some(({ name, type }) => name === input && type === 'string');
  }

  choose(condition: string, ifTrue: string, ifFalse: string): string {
    return this.apply('Where', [condition, ifTrue, ifFalse]);
  }

  isPresent(numbers: string): string {
    return this.apply('Equal', [numbers, numbers]);
  }

  /** From [rows] to [rows, 1]. */
  asColumn(values: string): string {
    return this.apply('Unsqueeze', [values, this.constant(BigInt64Array.of(1n))]);
  }

  /** From [rows, n] to [rows]. */
  sumOfRows(values: string): string {
    return this.apply('ReduceSum', [values, this.constant(BigInt64Array.of(1n))], { keepdims: 0 });
  }

  /** Written out, since runtimes approximate `Sigmoid` and some lack it for doubles. */
  logistic(logOdds: string): string {
    const one = this.number(1);
    return this.apply('Div', [one, this.apply('Add', [one, this.apply('Exp', [this.apply('Neg', [logOdds])])])]);
  }
}
