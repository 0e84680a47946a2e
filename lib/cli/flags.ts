// Flags are made from the options' declarations.
import { type Command, Option } from 'commander';
import type { Declaration, Declarations } from '../job/declarations.ts';
import { flagOf } from '../job/declarations.ts';
import { warn } from './terminal.ts';

/** As commander gives them: text, or whether a switch is on. */
export type Flags = Record<string, string | boolean | undefined>;

/** Under each heading of the help, a table of options. */
export type FlagGroups = Record<string, Declarations>;

export function addFlags(command: Command, groups: FlagGroups): Command {
  for (const [heading, table] of Object.entries(groups)) {
    for (const [name, declaration] of Object.entries(table)) {
      if (declaration.libraryOnly) continue;
      const usage = declaration.value ? `${flagOf(name)} <${declaration.value}>` : flagOf(name);
      const [flags, help] =
        declaration.default === true
          ? [`--no-${usage.slice(2)}`, `turns off ${declaration.help}`]
          : [usage, helpOf(declaration)];
      const option = new Option(flags, help).helpGroup(`${heading}:`);
      command.addOption(option).on(`option:${option.name()}`, watchForSlips(name));
    }
  }
  return command;
}

/** Lists of two that are more often meant as one number with a decimal comma. Common chords are let through. */
const DOUBTFUL_LISTS: Record<string, { pattern: RegExp; items: string }> = {
  semitones: { pattern: /^[+-]?\d+,(?!([347]|12)$)\d\d?(?![\d,.])/, items: 'voices' },
  notes: { pattern: /^\d\d+,\d$/, items: 'notes' },
};

/** Warns of what is valid, but is unlikely to do what was meant. */
function watchForSlips(name: string): (text?: string) => void {
  let isGiven = false;
  return (text) => {
    const flag = flagOf(name);
    if (isGiven) warn(`${flag} is given twice.${text === undefined ? '' : ` Only the last counts: "${text}".`}`);
    isGiven = true;
    const doubt = DOUBTFUL_LISTS[name];
    if (!text || !doubt?.pattern.test(text)) return;
    const [both, decimal, list] = [' and ', '.', ',+'].map((between) => text.replace(',', between));
    warn(
      `${flag} ${text} is two ${doubt.items}, ${both}, because a comma parts a list. ` +
        `Write ${decimal} for one, or ${list} for two without this warning.`,
    );
  };
}

/** The values of these tables' flags, as the library would be given them. */
export function valuesOf(flags: Flags, ...tables: Declarations[]): Record<string, unknown> {
  const entries = tables.flatMap(Object.entries).filter(([name]) => flags[name] !== undefined);
  return Object.fromEntries(
    entries.map(([name, { kind, value }]) => [
      name,
      typeof flags[name] === 'string' && kind.fromText ? kind.fromText(flags[name], value) : flags[name],
    ]),
  );
}

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  ${line.includes('| intonate') ? '' : 'intonate '}${line}`).join('\n')}`;

export function helpOf({ help, kind, value, default: usual }: Declaration): string {
  const [, text, said] = /^(.*?)(?: \((default: .*)\))?$/.exec(help) ?? [];
  const notes = [kind.range, said ?? (value && usual !== undefined && `default: ${usual}`)].filter(Boolean);
  return notes.length > 0 ? `${text} (${notes.join('; ')})` : text;
}
