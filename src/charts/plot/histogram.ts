import type { SeriesOption, XAXisComponentOption } from 'echarts';
import type { Table } from '../../models/chunk.js';
import { columnNamed } from '../../models/columnNames.js';
import type { Watch } from '../../system/work.js';
import { AXIS_TEXT, colourAt, RULE, STILL } from '../style.js';
import type { Figure } from './figure.js';
import type { HistogramOptions } from './options.js';
import { axisOver, layOut, panelChart } from './panels.js';
import { binEdges, binOf } from './steps.js';
import { Levels, survey } from './survey.js';
import type { Survey } from './survey.js';

const MOST_BARS = 60;

/** How one kind of column is counted and drawn. */
interface Binning {
  readonly bins: { readonly edges: number[] } | { readonly levels: string[] };
  readonly size: number;
  readonly remark?: string;
  readonly axis: XAXisComponentOption;
  binOf(value: number): number;
  series(counts: readonly number[]): SeriesOption;
}

function byLevel(found: Levels, width: number): Binning {
  const sorted = found.sorted();
  const levels = sorted.map(({ level }) => level);
  const places = new Map(sorted.map(({ id }, place) => [id, place]));
  const crowded = levels.some(({ length }) => 8 * length > (width - 90) / levels.length);
  const slanted = { rotate: 45, width: 70, overflow: 'truncate' } as const;
  return {
    bins: { levels },
    size: levels.length,
    axis: {
      type: 'category',
      data: levels,
      axisLine: { lineStyle: { color: RULE } },
      axisLabel: { ...AXIS_TEXT, hideOverlap: false, ...(crowded && slanted) },
    },
    binOf: (id) => places.get(id) as number,
    series: (counts) => ({ ...STILL, type: 'bar', color: colourAt(0), barCategoryGap: '15%', data: [...counts] }),
  };
}

function byValue({ x, wholeX }: Survey, count: number, width: number): Binning {
  // Bins narrower than 1 would leave false gaps between whole numbers.
  const edges = binEdges(x, count, wholeX ? 1 : 0);
  const size = edges.length - 1;
  return {
    bins: { edges },
    size,
    remark: `bins of ${Number(((edges[size] - edges[0]) / size).toPrecision(1))}`,
    axis: axisOver({ min: edges[0], max: edges[size] }, width / 90, wholeX ? 1 : 0),
    binOf: (value) => binOf(value, edges),
    // ECharts centres a bar on its value and picks its width, so the bins are drawn as an outline.
    series: (counts) => ({
      ...STILL,
      type: 'line',
      color: colourAt(0),
      symbol: 'none',
      lineStyle: { width: 1 },
      areaStyle: { opacity: 0.55 },
      data: counts.flatMap((rows, i) => [0, 1, 2, 3].map((corner) => [edges[i + (corner >> 1)], corner % 3 && rows])),
    }),
  };
}

export async function histogram(table: Table, options: HistogramOptions, watch: Watch): Promise<Figure> {
  const { x, facet, bins = 40 } = options;
  const levels = columnNamed(x, table.columns).kind === 'factor' ? new Levels(table, x, MOST_BARS) : undefined;
  const found = await survey(table, { x: levels ?? x, facet }, watch);
  const layout = layOut(found.panels.length, options);
  const binning = levels ? byLevel(levels, layout.cell.width) : byValue(found, bins, layout.cell.width);

  const counts = found.panels.map(() => new Float64Array(binning.size));
  await found.each((value, _, panel) => counts[panel][binning.binOf(value)]++);

  const panels = found.panels.map(({ facet, id }) => ({ facet, counts: [...counts[id]] }));
  const tallest = Math.max(...counts.map((panel) => Math.max(...panel)));
  const y = axisOver({ min: 0, max: tallest }, layout.cell.height / 65, 1);
  return {
    title: facet === undefined ? x : `${x} by ${facet}`,
    remark: binning.remark,
    chart: panelChart(
      panels.map(({ facet, counts }) => ({ heading: facet, series: [binning.series(counts)] })),
      { x: binning.axis, y, xName: x, yName: 'Rows' },
      layout,
    ),
    figures: { kind: 'histogram', rows: found.rows, rowsMissing: found.rowsMissing, ...binning.bins, panels },
  };
}
