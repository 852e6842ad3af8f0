import type { Watch } from '../../system/work.js';
import type { PlotOptions, PlotResult } from './options.js';

/** Draws all rows of a table into one picture, in memory that does not grow with them, and gives the figures drawn. */
export async function plot(options: PlotOptions, watch: Watch = {}): Promise<PlotResult> {
  const { drawPlot } = await import('./draw.js');
  return drawPlot(options, watch);
}
