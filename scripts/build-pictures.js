// Makes docs/report.png and docs/board.png from a run on the sample. Needs Chromium, and `npm run build` first.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { serve } from '#src/index.js';
import { launchBrowser } from '../test/support/browser.js';
import { groundstopJson, ROOT, scratch } from '../test/support/cli.js';

const out = scratch();
const sample = ['--flights', 'data/sample/flights.csv.gz', '--weather', 'data/sample/weather.csv.gz'];
await groundstopJson(['run', ...sample, '--reasons', '--out', out], { cwd: ROOT });

const server = await serve({ dataDir: join(out, 'data'), port: 0 });
const browser = await launchBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
  const shoot = async (name, lastShown, margin) => {
    const { y, height } = await lastShown.boundingBox();
    const clip = { x: 0, y: 0, width: 1100, height: y + height + margin };
    await page.screenshot({ path: join(ROOT, 'docs', name), fullPage: true, clip });
  };
  await page.goto(pathToFileURL(join(out, 'report.html')).href);
  await shoot('report.png', page.locator('article').first(), 12);
  await page.goto(`${server.url}/?airport=JFK`);
  await shoot('board.png', page.locator('[data-flight]').nth(7), 0);
} finally {
  await Promise.all([browser.close(), server.close()]);
}
