import type { Chart } from '../svg.js';
import type { PlotFigures } from './options.js';

/** A plot before it gets its heading, for which the chart leaves room. */
export interface Figure {
  readonly title: string;
  readonly remark?: string;
  readonly chart: Chart;
  readonly figures: PlotFigures;
}
