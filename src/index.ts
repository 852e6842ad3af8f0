export { Failure, InputError } from './system/errors.js';
export type { Meter, Watch } from './system/work.js';
export { plot } from './charts/plot/plot.js';
export type { PlotOptions, PlotResult } from './charts/plot/options.js';
export { serve } from './serve/serve.js';
export type { ServeOptions, Server } from './serve/options.js';
export * from './toolkit/index.js';
export { replayFiles as replay } from './replay/replayFiles.js';
export type { ReplayOptions, ReplaySummary } from './replay/replay.js';
