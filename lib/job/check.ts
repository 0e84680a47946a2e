import { describe, optionError, wrongValue } from '../base/errors.ts';
import { didYouMean } from '../base/suggest.ts';
import type {
  ANALYSIS_OPTIONS,
  BACKING_OPTIONS,
  Declaration,
  Declarations,
  SHIFT_OPTIONS,
  TUNE_OPTIONS,
} from './declarations.ts';

/** What a caller may give. */
export type Given<Table extends Declarations> = {
  [Name in keyof Table]?: Parameters<Table[Name]['kind']['check']>[0] | undefined;
};

/** What `set()` takes. `undefined` returns an option to its default. */
export type Changes<Table extends Declarations> = Given<{
  [Name in keyof Table as Table[Name] extends { fixed: true } ? never : Name]: Table[Name];
}>;

/** Parsed, and with the defaults filled in. */
export type Checked<Table extends Declarations> = {
  [Name in keyof Table]:
    | ReturnType<Table[Name]['kind']['check']>
    | (Table[Name] extends { default: unknown } ? never : undefined);
};

export type TuneOptions = Given<typeof TUNE_OPTIONS>;
export type ShiftOptions = Given<typeof SHIFT_OPTIONS>;
export type AnalysisOptions = Given<typeof ANALYSIS_OPTIONS>;
export type BackingOption = keyof typeof BACKING_OPTIONS;
export type TuneChanges = Changes<typeof TUNE_OPTIONS>;
export type ShiftChanges = Changes<typeof SHIFT_OPTIONS>;

/** `spell` gives the name that an error uses for an option. */
export function checkOptions<Table extends Declarations>(
  table: Table,
  given: unknown,
  spell = (name: string) => name,
): Checked<Table> {
  const values = onlyKnown(table, given === undefined ? {} : given);
  const entries = Object.entries(table).map(([name, declaration]) => [
    name,
    checkValue(declaration, values[name], spell(name)),
  ]);
  return Object.fromEntries(entries);
}

/** Returns only the options that are named in `changes`. */
export function checkChanges<Table extends Declarations>(table: Table, changes: unknown): Partial<Checked<Table>> {
  const entries = Object.entries(onlyKnown(table, changes)).map(([name, value]) => {
    if (table[name].fixed) throw optionError(`${name} cannot change while running. Start again with the new value.`);
    return [name, checkValue(table[name], value, name)];
  });
  return Object.fromEntries(entries);
}

/** The options of a table that are not at their defaults. */
export function namesInUse(table: Declarations, checked: Record<string, unknown>): string[] {
  const isDefault = (name: string): boolean => checked[name] === undefined || checked[name] === table[name].default;
  return Object.keys(table).filter((name) => !isDefault(name));
}

function checkValue(declaration: Declaration, given: unknown, name: string): unknown {
  const value = given === undefined ? declaration.default : given;
  return value === undefined ? undefined : declaration.kind.check(value as never, name);
}

export function onlyKnown(table: Declarations, given: unknown): Record<string, unknown> {
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw wrongValue('the options', 'an object', given);
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(table, name));
  if (unknown === undefined) return given as Record<string, unknown>;
  const names = Object.keys(table);
  throw optionError(
    `unknown option ${describe(unknown)}.${didYouMean(unknown, names) || ` The options are ${names.join(', ')}.`}`,
  );
}
