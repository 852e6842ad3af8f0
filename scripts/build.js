// Strips the types from each source file, and assembles each WebAssembly text file, into dist/.
// Type checking is `npm run typecheck`.
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import loadWabt from 'wabt';

const files = ['src', 'topologies']
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)));

const sources = files.filter((name) => name.endsWith('.ts') && !name.endsWith('.d.ts'));
await build({ entryPoints: sources, outbase: '.', outdir: 'dist', platform: 'node', format: 'esm', target: 'node20' });
chmodSync('dist/src/cli/main.js', 0o755);

const wabt = await loadWabt();
for (const source of files.filter((name) => name.endsWith('.wat'))) {
  const module = wabt.parseWat(source, readFileSync(source, 'utf8'));
  module.validate();
  const target = join('dist', source.replace(/\.wat$/, '.wasm'));
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, module.toBinary({ write_debug_names: true }).buffer);
}
