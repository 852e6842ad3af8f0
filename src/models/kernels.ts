import { InputError } from '../system/errors.js';
import type { AnyKernel } from './passes.js';
import { regressionKernel } from './regression/kernel.js';
import { tallyKernel } from './summary/tally.js';
import { treeGrowKernel } from './trees/growKernel.js';
import { treeMeanKernel } from './trees/meanKernel.js';
import { treeSurveyKernel } from './trees/surveyKernel.js';

/** All the code that a thread or a cluster worker can be asked to run. */
export const KERNELS: readonly AnyKernel[] = [
  tallyKernel,
  regressionKernel,
  treeSurveyKernel,
  treeMeanKernel,
  treeGrowKernel,
];

export function kernelNamed(name: string): AnyKernel {
  const kernel = KERNELS.find((candidate) => candidate.name === name);
  if (!kernel) throw new InputError(`There is no kernel named ${JSON.stringify(name)} in this version.`);
  return kernel;
}
