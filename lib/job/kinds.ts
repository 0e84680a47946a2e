import { type Audio, checkAudio } from '../base/audio.ts';
import { wrongValue } from '../base/errors.ts';
import { didYouMean } from '../base/suggest.ts';
import { commaAdvice, LIST_COMMA_ADVICE, readQuantity, withoutUnits } from './quantity.ts';

/** A kind of value: what a caller gives, what the program then works with, and how it is typed as a flag. */
export interface Kind<Given, Checked = Given> {
  /** For help and the docs, such as "0 to 1". */
  range?: string;
  /** Throws an error that names the option. Callers without types may pass anything. */
  check(value: Given, name: string): Checked;
  /**
   * Text that does not parse is passed on as it is, for `check` to refuse. By default, all text is. `measure` is what
   * stands for the value in help, such as HZ, and says which units it may have.
   */
  fromText?(text: string, measure?: string): unknown;
}

export const numberFromText = (text: string, measure?: string): unknown => readQuantity(text, measure) ?? text;

export const isBetween = (value: unknown, least: number, most: number): value is number =>
  typeof value === 'number' && value >= least && value <= most;

/** A kind whose values need no conversion. */
export function plain<Value>(expected: string, accepts: (value: unknown) => boolean): Kind<Value> {
  return {
    check(value, name) {
      if (accepts(value)) return value;
      throw wrongValue(name, expected, value);
    },
  };
}

/** The range settles whether the comma in 1,250 is a decimal one. */
function numeric<Value>(
  [least, most]: [number, number],
  expected: string,
  accepts: (value: unknown) => boolean,
): Kind<Value> {
  const isInRange = (value: unknown): boolean => isBetween(value, least, most);
  return {
    range: `${least} to ${most}`,
    fromText: (text, measure) => readQuantity(text, measure, isInRange) ?? text,
    check(value, name) {
      if (accepts(value)) return value;
      const error = wrongValue(name, expected, value);
      if (typeof value === 'string') error.message += commaAdvice(value);
      throw error;
    },
  };
}

export function number(least: number, most: number): Kind<number> {
  return numeric([least, most], `a number from ${least} to ${most}`, (value) => isBetween(value, least, most));
}

export function wholeNumber(least: number, most: number): Kind<number> {
  const accepts = (value: unknown): boolean => isBetween(value, least, most) && Number.isInteger(value);
  return numeric([least, most], `a whole number from ${least} to ${most}`, accepts);
}

export function numberOrAuto(least: number, most: number): Kind<number | 'auto'> {
  const accepts = (value: unknown): boolean => value === 'auto' || isBetween(value, least, most);
  return {
    ...numeric([least, most], `a number from ${least} to ${most}, or "auto"`, accepts),
    range: `${least} to ${most}, or auto`,
  };
}

export const flag = plain<boolean>('true or false', (value) => typeof value === 'boolean');
export const path = plain<string>('a path', (value) => typeof value === 'string' && value !== '');

export const numberOrName: Kind<number | string> = {
  ...plain(
    'a number, or part of a name',
    (value) => Number.isInteger(value) || (typeof value === 'string' && value !== ''),
  ),
  fromText: (text) => (/^\d+$/.test(text) ? Number(text) : text),
};

export function oneOf<const Choice extends string>(choices: readonly Choice[]): Kind<Choice> {
  return {
    range: choices.join(', '),
    check(value, name) {
      if (choices.includes(value)) return value;
      const error = wrongValue(name, `one of ${choices.join(', ')}`, value);
      if (typeof value === 'string') error.message += didYouMean(value, choices);
      throw error;
    },
  };
}

/** Takes an array, text with commas, or one item alone. */
export function listOf<Given, Checked>(
  item: Kind<Given, Checked>,
  [fewest, most]: [number, number],
): Kind<Given | readonly Given[] | string, Checked[]> {
  return {
    range: item.range,
    fromText: withoutUnits,
    check(value, name) {
      const words = typeof value === 'string' ? value.split(/[\s,]+/).filter(Boolean) : undefined;
      const items = words?.map((word) => item.fromText?.(word) ?? word) ?? (Array.isArray(value) ? value : [value]);
      if (items.length < fewest || items.length > most)
        throw wrongValue(name, `a list of ${fewest} to ${most} items`, value);
      try {
        return Array.from(items, (one) => item.check(one, name));
      } catch (error) {
        if (error instanceof Error && words && /\d,\d/.test(value as string)) error.message += LIST_COMMA_ADVICE;
        throw error;
      }
    },
  };
}

/** It has a name so that the declared types of a page need not reach it through Node's entry point. */
export type GivenRecording = string | Uint8Array | Audio;

/** It is read later, since decoding takes time. */
export const recording: Kind<GivenRecording> = {
  check(value, name) {
    if (value instanceof Uint8Array || (typeof value === 'string' && value !== '' && value !== '-')) return value;
    if (typeof value === 'object' && value !== null && 'channelData' in value) return checkAudio(value);
    throw wrongValue(name, 'the path or the bytes of an audio file, or { sampleRate, channelData }', value);
  },
};
