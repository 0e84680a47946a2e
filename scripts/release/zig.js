import { fail, note } from '../lib/project.js';
import { capture } from '../lib/run.js';

const ZIG_VERSION = '0.15.2';

/** zig is Clang with the headers and libraries of every target. Exits if there is none. */
export function findZig() {
  const command = process.env.ZIG || 'zig';
  const { ok, output } = capture(command, ['version']);
  if (!ok) {
    fail(
      `a release needs zig ${ZIG_VERSION}, and "${command}" did not run. Get it from https://ziglang.org/download or ` +
        `from conda-forge (the package zig=${ZIG_VERSION}), then put it on the PATH or set ZIG to the program's path.`,
    );
  }
  const version = output.trim();
  if (version !== ZIG_VERSION) note(`this is zig ${version}, and releases are checked with ${ZIG_VERSION}.`);
  return { command, version };
}
