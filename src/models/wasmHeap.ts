import { readFileSync } from 'node:fs';

/** Node's typings leave WebAssembly out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE = 65_536;
const compiled = new Map<string, object>();

/**
 * A module's functions, with zeroed memory of more than `bytes` as its import `heap.memory`. The memory never grows,
 * since that would void every view of it. Pages that are never touched cost nothing.
 */
export function openWasmHeap<Loops>(file: URL, bytes: number): { readonly buffer: ArrayBuffer; readonly loops: Loops } {
  const module = compiled.get(file.href) ?? new WebAssembly.Module(readFileSync(file));
  compiled.set(file.href, module);
  const pages = Math.floor(bytes / PAGE) + 1;
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  return { buffer: memory.buffer, loops: new WebAssembly.Instance(module, { heap: { memory } }).exports as Loops };
}
