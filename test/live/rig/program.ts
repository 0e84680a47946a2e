import { type ChildProcess, spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_SECONDS = 20;

export interface Setting {
  env?: Record<string, string>;
}

interface Ending {
  /** The exit status, or the signal that killed it. */
  status: number | string;
  stdout: string;
  stderr: string;
}

export async function until(what: string, isSo: () => boolean, expectedSeconds = 0): Promise<void> {
  const deadline = performance.now() + 1000 * (expectedSeconds + PATIENCE_SECONDS);
  while (!isSo()) {
    if (performance.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await sleep(10);
  }
}

/** A process in a group of its own, as a shell would start it. */
export class Program {
  stdout = '';
  stderr = '';
  /** What it wrote to descriptor 3, which leaves the other two to the code under test. */
  notes = '';
  readonly ended: Promise<Ending>;
  readonly #child: ChildProcess;
  #hasEnded = false;

  constructor(command: string, args: readonly string[], { env }: Setting) {
    this.#child = spawn(command, args, {
      env: { ...process.env, ...env },
      detached: true,
      stdio: Array(4).fill('pipe'),
    });
    (['stdout', 'stderr', 'notes'] as const).forEach((name, index) => {
      this.#child.stdio[index + 1]?.on('data', (bytes) => {
        this[name] += bytes;
      });
    });
    this.ended = new Promise((resolve, reject) => {
      this.#child.on('error', reject).on('close', (code, signal) => {
        this.#hasEnded = true;
        resolve({ status: code ?? String(signal), stdout: this.stdout, stderr: this.stderr });
      });
    });
  }

  /** Fails at once, with what the program said, if it ends first. */
  async until(what: string, isSo: () => boolean): Promise<void> {
    await until(what, () => isSo() || this.#hasEnded);
    if (!isSo()) throw new Error(`the program ended while waiting for ${what}: ${this.stderr}`);
  }

  type(keys: string): void {
    this.#child.stdin?.write(keys);
  }

  signal(signal: NodeJS.Signals): void {
    this.#child.kill(signal);
  }

  /** To its children too, as a terminal sends Ctrl-C. */
  signalGroup(signal: NodeJS.Signals): void {
    if (this.family().length > 0) process.kill(-Number(this.#child.pid), signal);
  }

  /** The ids of the living processes of its group. */
  family(): number[] {
    const ids = readdirSync('/proc').map(Number);
    return ids.filter((id) => id > 0 && livingGroupOf(id) === this.#child.pid);
  }

  async kill(): Promise<void> {
    try {
      this.signalGroup('SIGKILL');
    } catch {
      // It ended by itself in the meantime.
    }
    await this.ended;
  }
}

function livingGroupOf(id: number): number | undefined {
  try {
    const [state, , group] = readFileSync(`/proc/${id}/stat`, 'utf8').split(') ').at(-1)?.split(' ') ?? [];
    return state === 'Z' ? undefined : Number(group);
  } catch {
    return undefined;
  }
}
