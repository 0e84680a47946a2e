// What is measured is the build that users run. The sources only lend it their types.
import { fileURLToPath } from 'node:url';
import type { Command } from './programs.ts';

export const intonate: typeof import('../../lib/index.ts') = await import(
  new URL('../../dist/index.js', import.meta.url).href
);

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = fileURLToPath(new URL('../../bin/intonate.js', import.meta.url));

export const ENGINES = ['native', 'wasm', 'js'] as const;
export type EngineName = (typeof ENGINES)[number];

/** `intonate tune` at its defaults. */
export function tuneCommand(input: string, output: string, engine: EngineName): Command {
  return [process.execPath, CLI, 'tune', input, output, `--engine=${engine}`, '--quiet', '--force'];
}
