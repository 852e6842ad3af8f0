#!/usr/bin/env bash
# Installs the package as users do, from a tarball and from a git URL, and runs the main job outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

tarball=$(cd "$root" && npm pack --silent --pack-destination "$work" | tail -n 1)
cd "$work"
echo '{ "type": "module" }' >package.json
for source in "$work/$tarball" "git+file://$root"; do
  # The second install keeps the dependencies of the first.
  rm -rf node_modules/groundstop out
  npm install --silent --prefer-offline "$source"
  sample=node_modules/groundstop/data/sample
  npx --no groundstop run --flights $sample/flights.csv.gz --weather $sample/weather.csv.gz --features basic --out out
  cat >program.ts <<'PROGRAM'
import { consume } from 'groundstop';

let count = 0;
for await (const flight of consume({ topic: 'scored', dataDir: 'out/data' })) if (flight.Model === 'online') count++;
console.log(count);
PROGRAM
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2023 --skipLibCheck program.ts
  test "$(node program.js)" -eq "$(($(gzip -dc $sample/flights.csv.gz | wc -l) - 1))"
  test -s out/report.html
done
echo 'The package works from a tarball and from git.'
