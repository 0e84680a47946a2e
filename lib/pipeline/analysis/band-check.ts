// Tells when a take that was given no backing has one in it. Reverberation also fills the rests, but only with what
// was just sung. A band keeps bringing sound at frequencies where there was none, and where the voice is not.
import type { Source } from '../../base/audio.ts';
import { sum, times } from '../../base/math.ts';
import { Fft } from '../../engine/js/dsp/fft.ts';
import { hann } from '../../engine/js/dsp/math.ts';
import { ORIGIN, Spectrum } from '../../engine/js/dsp/spectrum.ts';
import type { Job } from '../../job/types.ts';
import type { PitchCurve } from '../../music/heard/pitch-curve.ts';
import { hzOfPitch } from '../../music/pitch.ts';
import { LOW_RATE, lowBandOf, readHead } from '../backing/head.ts';

const CHECKED_SECONDS = 60;
const SHORTEST_SECONDS = 5;
/** Both are against the take's mean power. A band at -12 dB leaves no rest under the first, and is newer than the second. */
const [FLOOR_DB, NOVELTY_DB] = [-22.7, -26.3];
const [FLOOR_SECONDS, FLOOR_RANK, SILENT_SHARE] = [0.1, 0.04, 1e-7];
const [SIZE, FIRST_BIN, BINS] = [512, 6, 160];
const FRAMES_PER_SECOND = 16;
/** A bin is new if it has this much more power than it and its neighbours had, from two to five frames before. */
const [NEW_POWER, NEAREST, FURTHEST] = [3, 2, 5];
/** The voice is what is this clear or this loud, and has the bins this near to its harmonics. */
const [CLEAR, LOUD_SHARE, VOICE_SECONDS, VOICE_HZ, VOICE_SHARE] = [0.95, 0.25, 0.1, 20, 0.02];

const decibelsAt = (rank: number, powers: readonly number[], mean: number): number =>
  10 * Math.log10(Float64Array.from(powers).sort()[Math.floor(rank * powers.length)] / mean);

/** The take is opened again only if it has no quiet rests, so a dry one costs next to nothing. */
export async function bandWarning(
  { options, spell }: Job,
  curve: PitchCurve,
  open: () => Promise<Source>,
): Promise<string | undefined> {
  if (options.backing) return undefined;
  const steps = Math.round(FLOOR_SECONDS / curve.stepSeconds);
  const count = Math.floor(Math.min(curve.levels.length, CHECKED_SECONDS / curve.stepSeconds) / steps);
  const powers = times(count, (at) => curve.levels.subarray(at * steps, (at + 1) * steps).reduce(addSquare, 0) / steps);
  const mean = sum(powers) / count;
  // Silence before the band comes in is no rest.
  const heard = powers.slice(powers.findIndex((power) => power > SILENT_SHARE * mean));
  if (heard.length * FLOOR_SECONDS < SHORTEST_SECONDS || !(decibelsAt(FLOOR_RANK, heard, mean) > FLOOR_DB))
    return undefined;
  const { head, close } = await readHead(await open(), CHECKED_SECONDS);
  await close();
  if (!(noveltyDb(lowBandOf(head), curve, mean) > NOVELTY_DB)) return undefined;
  return `an accompaniment can be heard in the take, and would be bent with the voice. Give it with ${spell('backing')}, and it is taken out first.`;
}

const addSquare = (total: number, level: number): number => total + level * level;

function noveltyDb(samples: Float32Array, curve: PitchCurve, meanPower: number): number {
  const [fft, spectrum] = [new Fft(SIZE), new Spectrum(SIZE)];
  const window = new Float64Array(SIZE).map((_, i) => hann((2 * i) / SIZE - 1));
  const frames = times(Math.floor((2 * samples.length) / SIZE) - 1, (index) => {
    fft.forward(
      window.map((weight, i) => weight * samples[(index * SIZE) / 2 + i]),
      spectrum,
    );
    return new Float32Array(SIZE / 2).map((_, bin) => spectrum.re[ORIGIN + bin] ** 2 + spectrum.im[ORIGIN + bin] ** 2);
  });
  const news = frames.map((powers, index) => {
    const voice = voiceAt(curve, ((index + 1) * SIZE) / 2 / LOW_RATE, meanPower);
    const earlier = frames.slice(Math.max(0, index - FURTHEST), Math.max(0, index - NEAREST + 1));
    let total = 0;
    for (let bin = FIRST_BIN; bin < BINS; bin++) {
      const hz = (bin * LOW_RATE) / SIZE;
      const isOld = (old: Float32Array): boolean =>
        powers[bin] <= NEW_POWER * Math.max(old[bin - 1], old[bin], old[bin + 1]);
      const isVoice = (sung: number): boolean =>
        Math.abs(hz - sung * Math.max(1, Math.round(hz / sung))) <= VOICE_HZ + VOICE_SHARE * hz;
      if (!earlier.some(isOld) && !voice.some(isVoice)) total += powers[bin];
    }
    return total;
  });
  const seconds = times(Math.floor(news.length / FRAMES_PER_SECOND), (at) =>
    sum(news.slice(at * FRAMES_PER_SECOND, (at + 1) * FRAMES_PER_SECOND)),
  );
  return decibelsAt(0.5, seconds, (FRAMES_PER_SECOND * sum(frames.map(sum))) / frames.length);
}

/** The frequencies that are sung round a moment. */
function voiceAt(
  { firstSeconds, stepSeconds, pitches, levels, confidences }: PitchCurve,
  seconds: number,
  meanPower: number,
): number[] {
  const [from, to] = [-1, 1].map((side) => Math.round((seconds + side * VOICE_SECONDS - firstSeconds) / stepSeconds));
  const found: number[] = [];
  for (let at = from; at < to; at += 3)
    if (pitches[at] > 0 && (confidences[at] > CLEAR || levels[at] ** 2 > LOUD_SHARE * meanPower))
      found.push(hzOfPitch(pitches[at]));
  return found;
}
