import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { renderReport } from '#src/report/render.js';
import { launchBrowser, skipWithoutBrowser } from '../support/browser.js';
import { BARE, FULL } from './sample.js';

test('a run with no labels and no weather gets a report that says so', async () => {
  const page = await renderReport(BARE);
  assert.match(page, /No flight has a known arrival delay/);
  assert.match(page, /No weather was given/);
  assert.doesNotMatch(page, /NaN|undefined|null|<svg/);
});

test('weather that matched no flight is told apart from no weather', async () => {
  const page = await renderReport({ ...BARE, weather: { read: 1200, used: 1200, rejected: 0 } });
  assert.match(page, /None of the 1,200 weather rows/);
});

test('a huge estimate with a huger error is not among the largest effects', async () => {
  const [drawing] = /aria-label="The largest coefficients">.*?<\/svg>/s.exec(await renderReport(FULL));
  assert.match(drawing, />DepHour=23</);
  assert.doesNotMatch(drawing, /LEX|Intercept|Year/);
});

test('the importance of columns is shown as shares of the whole', async () => {
  const columns = [
    { column: 'Distance', importance: 10 },
    { column: 'Carrier', importance: 30 },
  ];
  const page = await renderReport({ ...FULL, effects: { kind: 'importance', model: 'Boosted trees', columns } });
  assert.match(page, /Carrier<\/th><td>75.0%<.*Distance<\/th><td>25.0%<\/td><td>100%</);
});

describe('in a browser', { skip: skipWithoutBrowser }, () => {
  let browser;
  before(async () => (browser = await launchBrowser()));
  after(() => browser?.close());

  test('the report fits a phone, fetches nothing, and shows the text of its inputs as text', async () => {
    const text = '<img src=x>&"{a}';
    const data = structuredClone(FULL);
    data.warnings = [text];
    data.test.models[0].name = text;
    data.setAside[0].examples[0].text = text.repeat(15);
    const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.setContent(await renderReport(data));

    assert.equal(await page.locator('aside li').textContent(), text);
    assert.equal(await page.locator('svg text').getByText(text).count(), 2);
    assert.equal(await page.locator('img').count(), 0);
    assert.equal(await page.locator('svg:visible').count(), 5);
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
    assert.deepEqual(requests, []);
  });
});
