import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';

const PATIENCE_MS = 150_000;

export const CLI = 'node_modules/intonate/bin/intonate.js';

/** A path in the project that the tarball is installed in. */
export const inProject = (...parts: string[]): string => join(inject('project'), ...parts);
export const installed = (path: string): string => inProject('node_modules/intonate', path);

interface Setting {
  env?: Record<string, string>;
  input?: Uint8Array;
}

/** Some system's Node, and the command that starts it here. */
export class Host {
  readonly command: readonly string[];
  readonly env: Record<string, string>;

  constructor(command: readonly string[], env: Record<string, string> = {}) {
    this.command = command;
    this.env = env;
  }

  /** The standard streams are files, because Node under Wine cannot use a Unix pipe. */
  attempt(args: readonly string[], { env, input = new Uint8Array() }: Setting = {}) {
    const paths = ['stdin', 'stdout', 'stderr'].map((name) => inProject(`.${name}`));
    writeFileSync(paths[0], input);
    const stdio = paths.map((path, index) => openSync(path, index === 0 ? 'r' : 'w'));
    const [program, ...first] = this.command;
    const { status, error } = spawnSync(program, [...first, ...args], {
      cwd: inProject(),
      env: { PATH: process.env.PATH, HOME: inProject(), LANG: 'C.UTF-8', ...this.env, ...env },
      stdio,
      timeout: PATIENCE_MS,
    });
    stdio.forEach((descriptor) => void closeSync(descriptor));
    if (error) throw error;
    return { status, stdout: readFileSync(paths[1]), stderr: readFileSync(paths[2], 'utf8') };
  }

  /** Returns the standard output, and throws unless Node succeeds. */
  node(args: readonly string[], setting?: Setting): Buffer {
    const { status, stdout, stderr } = this.attempt(args, setting);
    if (status !== 0) throw new Error(`node ${args.join(' ')} ended with ${status}:\n${stderr}`);
    return stdout;
  }

  intonate(...args: string[]): string {
    return this.node([CLI, ...args]).toString();
  }

  /** The system that it takes itself for, the addon that it picks, and the kernels that those run. */
  survey(env?: Record<string, string>): { system: string; program: string; addon: string; instructions: string } {
    return JSON.parse(this.node(['survey.cjs'], { env }).toString());
  }
}

export const thisMachine = new Host([process.execPath]);

export function requireProgram(name: string, debianPackages: string): void {
  if (spawnSync(name, ['--version'], { stdio: 'ignore' }).error) {
    throw new Error(`these checks need ${name} on the PATH. On Debian, run "apt-get install ${debianPackages}".`);
  }
}

/** The existing path that a variable of the environment gives. */
export function requirePath(variable: string, what: string): string {
  const path = process.env[variable];
  if (!path || !existsSync(path)) throw new Error(`these checks need ${variable} to be the full path of ${what}.`);
  return path;
}
