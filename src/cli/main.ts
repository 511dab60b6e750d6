#!/usr/bin/env node
import { Command } from 'commander';
import { VERSION } from '../common/version.ts';
import { reportFailure } from './exit.ts';

/** Each module exports its `command`, and imports what is slow to load only when that runs. */
const COMMANDS = {
  run: () => import('./run.ts'),
  diagnose: () => import('./diagnose.ts'),
  diagnosability: () => import('./diagnosability.ts'),
  generate: () => import('./generate.ts'),
  compact: () => import('./compact.ts'),
  extend: () => import('./extend.ts'),
  explain: () => import('./explain.ts'),
  testability: () => import('./testability.ts'),
  'what-if': () => import('./what-if.ts'),
  'test-points': () => import('./test-points.ts'),
  bist: () => import('./bist.ts'),
  circular: () => import('./circular.ts'),
  compare: () => import('./compare.ts'),
  export: () => import('./export.ts'),
  serve: () => import('./serve.ts'),
  worker: () => import('./worker.ts'),
};

const program = new Command('faultline')
  .description('A multi-core fault simulator for gate-level netlists.')
  .version(VERSION)
  .showHelpAfterError('Add --help for the options.')
  .exitOverride();

// A reader such as `head` may stop early, which is no failure of ours.
process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || reportFailure(error));

try {
  const named = Object.entries(COMMANDS).find(([name]) => name === process.argv[2]);
  for (const load of named ? [named[1]] : Object.values(COMMANDS)) {
    program.addCommand((await load()).command.copyInheritedSettings(program));
  }
  await program.parseAsync();
} catch (error) {
  reportFailure(error);
}
