// Options that are each well formed may still not go together.
import { optionError } from '../base/errors.ts';
import { namesInUse } from './check.ts';
import { BACKING_OPTIONS, EFFECT_OPTIONS, SCALE_OPTIONS, SHIFT_OPTIONS, TUNE_OPTIONS } from './declarations.ts';
import { isClassic, isVoice, tooLittleLatency } from './traits.ts';
import type { Job, Options } from './types.ts';

type Request = Pick<Job, 'task' | 'options' | 'spell'>;

const CLASSIC_OPTIONS = [
  ...Object.keys(SCALE_OPTIONS),
  ...['preset', 'amount', 'transpose', 'semitones', 'voice', 'latency', 'method', 'smoothing', 'range', 'engine'],
];

/** Three hops, at any rate. */
const SHORTEST_PEAK_MS = 18;

export function checkCombination(request: Request): void {
  const { options, spell } = request;
  const exclude = (first: keyof Options, second: keyof Options): void => {
    if (options[first] && options[second]) throw optionError(`give ${spell(first)} or ${spell(second)}, not both.`);
  };
  exclude('key', 'notes');
  exclude('scale', 'notes');
  exclude('midi', 'edits');
  // A keyboard map says where the scale starts, and at what frequency.
  for (const other of ['key', 'notes', 'reference'] as const) exclude('keymap', other);
  if (options.scale && options.key === 'auto') {
    throw optionError(`${spell('scale')} takes its first note from ${spell('key')}, which therefore cannot be auto.`);
  }
  if (options.smoothing && options.method !== 'wavelet-psola' && options.method !== 'fixed-point') {
    throw optionError(`${spell('smoothing')} belongs to the methods wavelet-psola and fixed-point.`);
  }
  // A voice whose tempo changes shares its latency between two engines.
  const leastMs = SHORTEST_PEAK_MS * (options.tempo === 1 ? 1 : 2);
  if (options.method === 'peak' && isVoice(request) && (options.latency ?? leastMs) < leastMs) {
    throw tooLittleLatency(request, 'the method peak', leastMs);
  }
  if (isClassic(options.method)) checkClassic(request);
  if (request.task === 'shift') checkShift(request);
  const [needy] = options.backing ? [] : namesInUse(BACKING_OPTIONS, options);
  if (needy) throw optionError(`${spell(needy)} needs ${spell('backing')}.`);
  if (!options.midi && options.midiTrack !== undefined)
    throw optionError(`${spell('midiTrack')} needs ${spell('midi')}.`);
}

function checkClassic({ options, spell }: Request): void {
  const foreign = namesInUse({ ...TUNE_OPTIONS, ...SHIFT_OPTIONS }, options).find(
    (name) => !CLASSIC_OPTIONS.includes(name),
  );
  if (foreign)
    throw optionError(`the classic method ${options.method} has no ${spell(foreign)}. Use another ${spell('method')}.`);
}

function checkShift(request: Request): void {
  const { options, spell } = request;
  if (isVoice(request)) {
    const [effect] = namesInUse(EFFECT_OPTIONS, options);
    const cause = options.voice ? spell('voice') : `${spell('method')} ${options.method}`;
    if (effect) throw optionError(`${spell(effect)} moves the peaks of any sound, and does not go with ${cause}.`);
    if (options.semitones.length > 1) {
      throw optionError(`${cause} takes one shift. For a chord of voices, tune with ${spell('harmony')}.`);
    }
    return;
  }
  const needy =
    options.formant !== 0 ? 'formant' : options.range ? 'range' : options.gate === undefined ? undefined : 'gate';
  if (needy) throw optionError(`${spell(needy)} is for a solo voice. Add ${spell('voice')}.`);
}
