import type { Command } from 'commander';
import { definePlot } from './plot.js';
import { defineServe } from './serve.js';

/** In the order of the help text. A command's file imports its work only when it runs, to keep start-up short. */
export const COMMANDS: readonly ((program: Command) => void)[] = [definePlot, defineServe];
