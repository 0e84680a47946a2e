import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Audio, Blocks } from '../../base/audio.ts';
import { clamp } from '../../base/math.ts';
import { type Planes, slicePlanes } from '../../base/planes.ts';
import type { Side } from '../roll/data.ts';
import { Decimator } from './decimator.ts';
import { decimationFor, Preview } from './preview.ts';
import { distinctChannels, mixDown, outlineOf, type SizedFormat, secondsOf } from './samples.ts';
import { type FrequencyAxis, SpectrogramMeter } from './spectrogram.ts';
import { paintTiles, type Tiles } from './spectrogram-png.ts';

const SPECTROGRAM_ROWS = 192;
const HIGHEST_HZ = 8000;
/** The pictures are a large part of the page, so a long take gets fewer columns a second. */
const COLUMNS = { wanted: 9000, fewestPerSecond: 25, mostPerSecond: 200 };
const BLOCK_FRAMES = 2 ** 16;

/** All that the page needs of a recording, which is far smaller than its samples. */
export interface Media extends SizedFormat {
  /** An MP3 in a data URL, unless the recording is empty. */
  preview: string | undefined;
  axis: FrequencyAxis;
  loudestDb: number;
  /** Paints its spectrogram, with the brightest colour at `topDb`. Call it once. */
  paint(side: Side, topDb: number): Promise<Tiles>;
}

export function mediaOfAudio(audio: Audio): Promise<Media> {
  const channelData = distinctChannels(audio);
  return renderMedia(outlineOf({ ...audio, channelData }), [channelData]);
}

/** Reads the recording once, and keeps none of it. */
export async function renderMedia(outline: SizedFormat, blocks: Blocks): Promise<Media> {
  const { sampleRate, channels, frames } = outline;
  const [seconds, factor] = [secondsOf(outline), decimationFor(outline)];
  const thinned = { sampleRate: sampleRate / factor, channels, frames: frames / factor };
  const axis: FrequencyAxis = { rows: SPECTROGRAM_ROWS, topHz: Math.min(HIGHEST_HZ, sampleRate / 2), spacing: 'mel' };
  const columns = clamp(COLUMNS.wanted, COLUMNS.fewestPerSecond * seconds, COLUMNS.mostPerSecond * seconds);
  const meter = new SpectrogramMeter(thinned, Math.ceil(columns), axis);
  const preview = frames > 0 ? await Preview.create(thinned) : undefined;
  const decimator = factor > 1 ? new Decimator(factor, channels) : undefined;

  function add(block: Planes): void {
    const finite = block.map((samples) => mixDown([samples]));
    meter.add(finite);
    preview?.add(finite);
  }

  for await (const block of blocks) {
    for (const slice of slicePlanes(block, BLOCK_FRAMES)) {
      await nextTurn(); // A long take would otherwise hold up Ctrl-C for seconds.
      add(decimator?.push(slice) ?? slice);
    }
  }
  if (decimator) add(decimator.finish());
  const spectrogram = meter.finish();
  return {
    ...outline,
    preview: preview?.finish(),
    axis,
    loudestDb: spectrogram.loudestDb,
    paint: async (side, topDb) => paintTiles(spectrogram, seconds, side, topDb),
  };
}
