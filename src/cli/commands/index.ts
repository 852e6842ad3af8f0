import type { Command } from 'commander';
import { defineConsume } from './consume.js';
import { defineDownload } from './download.js';
import { defineEvaluate } from './evaluate.js';
import { defineExport } from './export.js';
import { defineFit } from './fit.js';
import { defineInspect } from './inspect.js';
import { defineJobs } from './jobs.js';
import { defineLoad } from './load.js';
import { definePlot } from './plot.js';
import { definePredict } from './predict.js';
import { definePublish } from './publish.js';
import { defineReplay } from './replay.js';
import { defineRun } from './run.js';
import { defineServe } from './serve.js';
import { defineStream } from './stream.js';
import { defineSummary } from './summary.js';
import { defineTransform } from './transform.js';
import { defineWorker } from './worker.js';

/** In the order of the help text. A command's file imports its work only when it runs, to keep start-up short. */
export const COMMANDS: readonly ((program: Command) => void)[] = [
  defineRun,
  defineInspect,
  defineDownload,
  defineReplay,
  defineStream,
  defineConsume,
  definePublish,
  defineSummary,
  defineTransform,
  defineFit,
  definePredict,
  defineEvaluate,
  definePlot,
  defineExport,
  defineServe,
  defineLoad,
  defineWorker,
  defineJobs,
];
