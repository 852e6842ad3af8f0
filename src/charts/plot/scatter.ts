import type { SeriesOption } from 'echarts';
import type { Table } from '../../models/chunk.js';
import type { Watch } from '../../system/work.js';
import { colourAt, diagonal, line, STILL, valueAxis } from '../style.js';
import { Cloud } from './cloud.js';
import type { Dot } from './cloud.js';
import type { Figure } from './figure.js';
import type { ScatterOptions } from './options.js';
import { layOut, panelChart } from './panels.js';
import { survey } from './survey.js';
import type { Range } from './survey.js';

const SHADES = ['#5ba3d0', '#3a88bf', '#1f6aa5', '#0f4c81', '#082c50'];
const MOST_CELLS = 30_000;

function dotSeries(dots: readonly Dot[], densest: number, symbolSize: number): SeriesOption[] {
  const shadeOf = ({ rows }: Dot): number => Math.round(((SHADES.length - 1) * Math.log(rows)) / Math.log(densest + 1));
  const groups = SHADES.map((color, shade) => ({ color, members: dots.filter((dot) => shadeOf(dot) === shade) }));
  // ECharts fails on a large series with no points.
  const filled = groups.filter(({ members }) => members.length > 0);
  return filled.map(({ color, members }) => ({
    ...STILL,
    type: 'scatter',
    color,
    symbolSize,
    progressive: 0,
    itemStyle: { opacity: 1 },
    // One path for the whole series, where an element for each dot would take ten times as long.
    large: true,
    largeThreshold: 0,
    data: members.map(({ x, y }) => [x, y]),
  }));
}

/** Leaves a little air around the outermost dots. */
function axisAround({ min, max }: Range, ticks: number): ReturnType<typeof valueAxis> {
  const air = 0.03 * (max - min || Math.abs(max) || 1);
  const axisLabel = { showMinLabel: false, showMaxLabel: false };
  return valueAxis('', { min: min - air, max: max + air, splitNumber: Math.max(3, Math.round(ticks)), axisLabel });
}

function guide(kind: ScatterOptions['line'], cloud: Cloud, dots: readonly Dot[]): SeriesOption[] {
  const across = dots.map(({ x }) => x).sort((a, b) => a - b);
  if (across.length === 0) return [];
  const x = { min: across[0], max: across[across.length - 1] };
  if (kind === 'diagonal') return [{ ...diagonal(x.min, x.max), z: 5 }];
  const fit = kind === 'fit' && cloud.fit();
  if (!fit) return [];
  const ends = [x.min, x.max].map((at) => [at, fit.intercept + fit.slope * at]);
  return [line({ name: 'fit', colour: colourAt(1) }, ends, false)];
}

export async function scatter(table: Table, options: ScatterOptions, watch: Watch): Promise<Figure> {
  const { x, y, facet, line: kind = 'fit' } = options;
  const found = await survey(table, { x, y, facet }, watch);
  const layout = layOut(found.panels.length, options);
  const { width, height } = layout.cell;
  const pixels = Math.max(4, Math.sqrt((layout.width * layout.height) / MOST_CELLS));
  const grid = { width: Math.ceil(width / pixels), height: Math.ceil(height / pixels) };

  const clouds = found.panels.map(() => new Cloud(found.x, found.y, grid));
  await found.each((across, up, panel) => clouds[panel].add(across, up));

  const dots = clouds.map((cloud) => cloud.dots());
  const densest = dots.flat().reduce((most, { rows }) => Math.max(most, rows), 1);
  const panels = found.panels.map(({ facet, id }) => ({
    heading: facet,
    series: [...dotSeries(dots[id], densest, found.rows < 500 ? 7 : pixels), ...guide(kind, clouds[id], dots[id])],
  }));
  const axes = { x: axisAround(found.x, width / 90), y: axisAround(found.y, height / 65), xName: x, yName: y };
  const remarks = [
    densest > 1 && 'darker dots hold more',
    { fit: 'least-squares line', diagonal: 'dashed: y = x', none: '' }[kind],
  ];
  return {
    title: `${y} against ${x}${facet === undefined ? '' : ` by ${facet}`}`,
    remark: remarks.filter(Boolean).join('; '),
    chart: panelChart(panels, axes, layout),
    figures: {
      kind: 'scatter',
      rows: found.rows,
      rowsMissing: found.rowsMissing,
      panels: found.panels.map(({ facet, id }) => {
        return { facet, rows: clouds[id].rows, intercept: null, slope: null, ...clouds[id].fit() };
      }),
    },
  };
}
