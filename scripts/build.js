// Strips the types from each source file into dist/. Type checking is `npm run typecheck`.
import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const sources = ['src', 'topologies'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts') && !name.endsWith('.d.ts'))
    .map((name) => join(folder, name)),
);

await build({ entryPoints: sources, outbase: '.', outdir: 'dist', platform: 'node', format: 'esm', target: 'node20' });
chmodSync('dist/src/cli/main.js', 0o755);
