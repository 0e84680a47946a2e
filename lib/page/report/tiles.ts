import { times } from '../../base/math.ts';
import { SPECTROGRAM_COLOURS } from '../common/theme.ts';
import type { PageData, Side } from '../roll/data.ts';
import type { Spectrogram } from './spectrogram.ts';
import { paintSpectrogram } from './spectrogram-png.ts';

const COLUMNS_PER_TILE = 2048;

export type Tiles = PageData['tiles'][Side];

/** The spectrogram of so many seconds, as pictures that stand side by side. */
export function paintTiles(spectrogram: Spectrogram, seconds: number, side: Side, topDb: number): Tiles {
  const { columns } = spectrogram;
  const secondsAt = (column: number) => (Math.min(column, columns) / columns) * seconds;
  return times(Math.ceil(columns / COLUMNS_PER_TILE), (index) => {
    const firstColumn = index * COLUMNS_PER_TILE;
    const paint = { topDb, colours: SPECTROGRAM_COLOURS[side], firstColumn, columns: COLUMNS_PER_TILE };
    const url = `data:image/png;base64,${Buffer.from(paintSpectrogram(spectrogram, paint)).toString('base64')}`;
    return { start: secondsAt(firstColumn), end: secondsAt(firstColumn + COLUMNS_PER_TILE), url };
  });
}
