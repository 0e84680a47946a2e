// Other programs are started without a shell, so that a file's name is never taken for anything else.
import { spawnSync } from 'node:child_process';

export type Command = readonly [program: string, ...args: string[]];

interface Timing {
  wallSeconds: number;
  /** User and system time of all threads. NaN where there is no `time` program to report it. */
  cpuSeconds: number;
}

// Given extra certificates, Node 20 parses its whole store before it runs any script. Nothing here uses a network.
const env = { ...process.env, LC_ALL: 'C', NODE_EXTRA_CA_CERTS: undefined };
const OPTIONS = { encoding: 'utf8', maxBuffer: 2 ** 28, env } as const;

export function run([program, ...args]: Command): { stdout: string; stderr: string } {
  const { error, status, signal, stdout, stderr } = spawnSync(program, args, OPTIONS);
  if (error) throw error;
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} ended with ${status ?? signal}:\n${stderr}`);
  return { stdout, stderr };
}

/** All that a program prints, however it ends, or undefined if it is not installed. */
export function ask([program, ...args]: Command): string | undefined {
  const { error, stdout, stderr } = spawnSync(program, args, OPTIONS);
  return error ? undefined : stdout + stderr;
}

/** Node has no call that gives a child's processor time, so POSIX `time` reports it. */
export const canTimeCpu = !Number.isNaN(cpuSecondsIn(ask(['time', '-p', 'true']) ?? ''));

export function cpuSecondsIn(report: string): number {
  const [, user, system] = /^user\s+([\d.]+)\s+sys\s+([\d.]+)\s*$/m.exec(report) ?? [];
  return Number(user) + Number(system);
}

/** A command that has had this long sits out the remaining rounds. A long run averages out its own noise. */
const ENOUGH_SECONDS = 8;

/** The commands take turns, so that a busy spell on the machine falls on all of them. Gives each one's runs. */
export function timeInTurns(commands: readonly Command[], rounds: number): Timing[][] {
  const runs = commands.map((): Timing[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, command] of commands.entries()) {
      if (runs[index].reduce((sum, { wallSeconds }) => sum + wallSeconds, 0) > ENOUGH_SECONDS) continue;
      const start = performance.now();
      const { stderr } = run(canTimeCpu ? ['time', '-p', ...command] : command);
      runs[index].push({ wallSeconds: (performance.now() - start) / 1000, cpuSeconds: cpuSecondsIn(stderr) });
    }
  }
  return runs;
}

/** Other work on the machine can only add time, so the least is nearest to the truth. */
export const bestOf = (runs: Timing[]): Timing => ({
  wallSeconds: Math.min(...runs.map(({ wallSeconds }) => wallSeconds)),
  cpuSeconds: Math.min(...runs.map(({ cpuSeconds }) => cpuSeconds)),
});
