import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { fit, transform } from '#src/index.js';
import { realData } from '../support/cli.js';
import { folderWith } from '../support/tables.js';

const january = realData('bts-1995/1995-01.csv.gz');
const skip = january.skip || (spawnSync('Rscript', ['--version']).error ? 'needs Rscript' : false);

/** Only the busy airports, since a small one with no late flight has no finite estimate to agree on. */
const BUSY_DAYS = `
  WITH days AS (FROM data WHERE DayofMonth IN (10, 11)), busy AS (SELECT Origin FROM days GROUP BY ALL HAVING count(*) > 200)
  SELECT ArrDelay, (ArrDelay >= 15)::INTEGER AS Late, Origin, Dest, UniqueCarrier FROM days
  WHERE Origin IN (FROM busy) AND Dest IN (FROM busy)`;

const IN_R = `
  flights <- read.csv(commandArgs(TRUE)[1])
  show <- function(model) cat(sprintf("%.17g", c(deviance(model), t(coef(summary(model))[, 1:2]))), "\\n")
  show(lm(ArrDelay ~ Origin + Dest + UniqueCarrier, flights))
  show(glm(Late ~ Origin + Dest + UniqueCarrier, binomial, flights, control = list(epsilon = 1e-14)))`;

test('from a file of real flights, fits on airports and carriers agree with R', { skip }, async () => {
  const at = folderWith({ 'fits.R': IN_R });
  await transform({ data: [january.path], sql: BUSY_DAYS, out: at('days.csv') });
  const answers = execFileSync('Rscript', [at('fits.R'), at('days.csv')], { encoding: 'utf8' })
    .trim()
    .split('\n');
  for (const [index, [model, response]] of [
    ['linear', 'ArrDelay'],
    ['logit', 'Late'],
  ].entries()) {
    const report = await fit({ data: [at('days.csv')], model, formula: `${response} ~ Origin + Dest + UniqueCarrier` });
    const fitted = report.coefficients.filter(({ estimate }) => estimate !== null);
    const ours = [report.deviance, ...fitted.flatMap(({ estimate, stdError }) => [estimate, stdError])];
    const theirs = answers[index].trim().split(' ').map(Number);
    assert.ok(ours.length === theirs.length && fitted.length > 60);
    ours.forEach((value, place) =>
      assert.ok(Math.abs(value / theirs[place] - 1) < 1e-6, `${value} and ${theirs[place]}`),
    );
  }
});
