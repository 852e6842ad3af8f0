import type { Command } from 'commander';
import { defineExport } from './export.js';
import { defineDownload } from './download.js';
import { defineEvaluate } from './evaluate.js';
import { defineFit } from './fit.js';
import { defineInspect } from './inspect.js';
import { definePredict } from './predict.js';
import { defineReplay } from './replay.js';
import { defineSummary } from './summary.js';
import { defineTransform } from './transform.js';
import { definePlot } from './plot.js';
import { defineServe } from './serve.js';

/** In the order of the help text. A command's file imports its work only when it runs, to keep start-up short. */
export const COMMANDS: readonly ((program: Command) => void)[] = [
  defineDownload,
  defineInspect,
  defineReplay,
  defineSummary,
  defineTransform,
  defineFit,
  definePredict,
  defineEvaluate,
  definePlot,
  defineExport,
  defineServe,
];
