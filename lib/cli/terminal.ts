// Audio and data go to stdout, and everything else to stderr.
import { fstatSync } from 'node:fs';
import { fileError } from '../files/bytes/file-error.ts';

/** File names and tags can hold control codes, which a terminal would apply. */
const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, '�');

const ignore = (): void => {};

/** Asking `process.stderr` about a pipe would load Node's network code, which start-up can do without. */
export const hasTerminal = (): boolean =>
  (process.platform === 'win32' || fstatSync(2).isCharacterDevice()) && process.stderr.isTTY;

export function say(text: string): void {
  const { stderr } = process;
  if (stderr.listenerCount('error') === 0) stderr.on('error', ignore);
  // On a terminal this first wipes a progress bar, which then draws itself again below.
  stderr.write(`${stderr.isTTY ? '\r\x1b[K' : ''}${printable(text)}\n`);
}

/** Every one that has been printed, for `--json`. */
export const warnings: string[] = [];

export function warn(message: string): void {
  warnings.push(message);
  say(`intonate: warning: ${message}`);
}

/** Resolves when the reader has room for more. */
export function print(data: string | Uint8Array): Promise<void> {
  const { stdout } = process;
  if (stdout.listenerCount('error') === 0) stdout.on('error', ignore);
  return new Promise((resolve, reject) => {
    stdout.write(data, (error) => (error ? reject(fileError('write', 'standard output', error)) : resolve()));
  });
}

export const printJson = (value: unknown): Promise<void> => print(`${JSON.stringify(value, undefined, 2)}\n`);

/** Prints a result with the run's warnings, once those that Node holds for the next tick are in. */
export async function printResult(result: object): Promise<void> {
  await new Promise(setImmediate);
  await printJson({ ...result, warnings });
}

/** The first row is the heading. A column of numbers is aligned to the right. */
export function printTable(rows: readonly (readonly string[])[]): Promise<void> {
  const columns = rows[0].map((_, column) => ({
    width: rows.reduce((most, row) => Math.max(most, row[column].length), 0),
    isNumeric: rows.slice(1).every((row) => /^([-+]?\d[\d.,]*( ?\S{1,2})?|-?)$/.test(row[column])),
  }));
  const pad = (cell: string, column: number): string =>
    cell[columns[column].isNumeric ? 'padStart' : 'padEnd'](columns[column].width);
  return print(rows.map((row) => `${printable(row.map(pad).join('  ').trimEnd())}\n`).join(''));
}

/** With its sign, unless it rounds to nothing. */
export function signed(value: number, digits = 0): string {
  const size = Math.abs(value).toFixed(digits);
  return Number(size) === 0 ? size : `${value > 0 ? '+' : '-'}${size}`;
}

export const percent = (share: number): string => `${Math.round(100 * share)} %`;
