import { encode } from 'fast-png';
import { times } from '../../base/math.ts';
import { SPECTROGRAM_COLOURS } from '../common/theme.ts';
import type { PageData, Side } from '../roll/data.ts';
import type { Spectrogram } from './spectrogram.ts';

interface Paint {
  /** The level of the brightest colour. Pictures that are to be compared must share it. */
  topDb?: number;
  rangeDb?: number;
  /** Such as "#ff9d5c", from quiet to loud. */
  colours?: readonly string[];
  /** The part to paint, as browsers refuse very wide pictures. */
  firstColumn?: number;
  columns?: number;
}

const EMBERS = ['#0d1017', '#2b1740', '#7d2a5a', '#d9573f', '#ffad5c', '#fff4d6'];
/** Steps of 2 dB look smooth, and finer ones would mostly store noise. */
const SHADES = 32;

/** A PNG file with one pixel for each cell. */
function paintSpectrogram(spectrogram: Spectrogram, paint: Paint = {}): Uint8Array {
  const { topDb = spectrogram.loudestDb, rangeDb = 64, colours = EMBERS, firstColumn = 0 } = paint;
  const width = Math.min(paint.columns ?? spectrogram.columns, spectrogram.columns - firstColumn);
  const { rows, decibels } = spectrogram;
  const data = new Uint8Array(width * rows);
  for (let column = 0, cell = firstColumn * rows; column < width; column++) {
    for (let row = 0; row < rows; row++, cell++) {
      const shade = (SHADES - 1) * (1 + (decibels[cell] - topDb) / rangeDb);
      data[row * width + column] = shade < 0 ? 0 : shade < SHADES - 1 ? shade + 0.5 : SHADES - 1;
    }
  }
  return encode(
    { width, height: spectrogram.rows, data, channels: 1, depth: 8, palette: blend(colours) },
    { zlib: { level: 1 } },
  );
}

function blend(colours: readonly string[]): number[][] {
  const stops = colours.map((colour) => [...Buffer.from(colour.slice(1), 'hex')]);
  return times(SHADES, (shade) => {
    const position = (shade * (stops.length - 1)) / (SHADES - 1);
    const [from, to] = [stops[Math.floor(position)], stops[Math.ceil(position)]];
    return from.map((value, i) => Math.round(value + (position % 1) * (to[i] - value)));
  });
}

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
