import { encode } from 'fast-png';
import type { Audio } from '../../lib/base/audio.ts';
import { hann, Radix2Spectrum } from '../../lib/engine/classic/spectrum.ts';
import type { Panel } from './chart.ts';

const WINDOW_FRAMES = 2048;
const COLUMNS = 240;
const TOP_HZ = 4000;
const RANGE_DB = 70;
/** Few shades keep the file small. */
const SHADES = 16;

/** Black is a full-scale sine, and white is 70 dB below it. */
export function spectrogram(title: string, { sampleRate, channelData: [samples] }: Audio): Panel {
  const window = hann(WINDOW_FRAMES);
  const spectrum = new Radix2Spectrum(WINDOW_FRAMES);
  const rows = Math.round((TOP_HZ * WINDOW_FRAMES) / sampleRate);
  const data = new Uint8Array(COLUMNS * rows);
  for (let column = 0; column < COLUMNS; column++) {
    spectrum.analyse(samples, Math.floor((column * (samples.length - WINDOW_FRAMES)) / (COLUMNS - 1)), window);
    for (let bin = 0; bin < rows; bin++) {
      const levelDb = 20 * Math.log10(spectrum.magnitude(bin) / (WINDOW_FRAMES / 4));
      const lightness = Math.max(0, Math.min(1, -levelDb / RANGE_DB));
      data[(rows - 1 - bin) * COLUMNS + column] = (Math.round(lightness * (SHADES - 1)) * 255) / (SHADES - 1);
    }
  }
  const seconds = samples.length / sampleRate;
  return {
    title,
    x: { label: 'seconds', limits: [0, seconds], ticks: Array.from({ length: Math.ceil(seconds) }, (_, i) => i) },
    y: { label: 'kHz', limits: [0, TOP_HZ / 1000], ticks: [0, 1, 2, 3, 4] },
    image: encode({ width: COLUMNS, height: rows, data, channels: 1 }, { zlib: { level: 9 } }),
  };
}
