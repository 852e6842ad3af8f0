import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import type { Table } from '../../models/chunk.js';
import { codeOf, InputError, messageOf } from '../../system/errors.js';
import type { Watch } from '../../system/work.js';
import { withTable } from '../../tables/open.js';
import { Markup, markup, offlinePage } from '../html.js';
import { svgToPng } from '../png.js';
import { INK, MUTED } from '../style.js';
import { drawSvg } from '../svg.js';
import type { Chart } from '../svg.js';
import type { Figure } from './figure.js';
import { histogram } from './histogram.js';
import type { PlotOptions, PlotResult } from './options.js';
import { scatter } from './scatter.js';

const PAGE_STYLE = 'svg { display: block; max-width: 100%; height: auto; margin: 24px auto; }';

const FORMATS: Partial<Record<string, (svg: string, title: string) => string | Promise<Buffer>>> = {
  '.svg': (svg) => `${svg}\n`,
  '.png': (svg) => svgToPng(svg),
  '.html': (svg, title) =>
    offlinePage(title, PAGE_STYLE, markup`<div role="img" aria-label="${title}">${new Markup(svg)}</div>`),
};

function requireBetween(flag: string, value: number | undefined, least: number, most: number): void {
  if (value === undefined || (value >= least && value <= most)) return;
  throw new InputError(`${flag} must be from ${least} to ${most}.`);
}

async function figureOf(table: Table, options: PlotOptions, watch: Watch): Promise<Figure> {
  if (options.kind === 'histogram') return histogram(table, options, watch);
  if (options.kind === 'scatter') return scatter(table, options, watch);
  const { judged } = await import('./judged.js');
  return judged(table, options, watch);
}

function withHeading({ chart, remark, figures: { rows, rowsMissing } }: Figure, text: string): Chart {
  const missing = rowsMissing > 0 && `${rowsMissing.toLocaleString('en-US')} more miss a value`;
  const subtext = [`${rows.toLocaleString('en-US')} ${rows === 1 ? 'row' : 'rows'}`, missing, remark]
    .filter(Boolean)
    .join('; ');
  const fitted = { width: chart.width - 32, overflow: 'truncate' } as const;
  const title = {
    text,
    subtext,
    left: 11,
    top: 10,
    itemGap: 6,
    textStyle: { ...fitted, color: INK, fontSize: 18 },
    subtextStyle: { ...fitted, color: MUTED, fontSize: 13 },
  };
  return { ...chart, option: { ...chart.option, title } };
}

export async function drawPlot(options: PlotOptions, watch: Watch): Promise<PlotResult> {
  const { out } = options;
  const format = FORMATS[extname(out).toLowerCase()];
  if (!format) throw new InputError(`${out} has no known ending. Use .svg, .png or .html.`);
  if (!options.overwrite && existsSync(out)) throw new InputError(`${out} exists.\nAdd --overwrite to replace it.`);
  requireBetween('--width', options.width, 300, 4000);
  requireBetween('--height', options.height, 240, 4000);
  if (options.kind === 'histogram') requireBetween('--bins', options.bins, 1, 1000);

  const figure = await withTable(options.data, options, watch, (table) => figureOf(table, options, watch));
  const title = options.title ?? figure.title;
  const content = await format(drawSvg(withHeading(figure, title)), title);
  try {
    await mkdir(dirname(out), { recursive: true });
    await writeFile(out, content);
  } catch (error) {
    throw new InputError(`The plot cannot be saved to ${out}: ${codeOf(error) ?? messageOf(error)}.`);
  }
  return { out, ...figure.figures };
}
