import { pitchClassOf } from '../../music/pitch.ts';
import { createNamer } from '../common/labels.ts';
import { COLOURS, FONT, GUTTER_PIXELS } from '../common/theme.ts';
import type { Page } from './page.ts';
import type { PitchRange } from './pitch-range.ts';
import type { Surface } from './surface.ts';

const BLACK_KEYS = [1, 3, 6, 8, 10];
const [IVORY, SEAM, EBONY] = ['#dfe3ee', '#9aa2b6', '#1b2030'];
const FONT_PIXELS = { least: 7, most: 11 };
const BLACK_KEY_PIXELS = { named: 34, plain: 22 };
const CORNER_PIXELS = 3;
const NAMED_SEMITONES = 0.05;

export const isBlack = (pitch: number): boolean => BLACK_KEYS.includes(pitchClassOf(pitch));

/** The piano keys beside the roll, each with its name. */
export function createKeyboard({ data }: Page, surface: Surface) {
  function drawKeys({ low, high }: PitchRange, yOf: (pitch: number) => number, blackPixels: number): void {
    surface.box(IVORY, 0, 0, GUTTER_PIXELS, surface.height);
    for (let pitch = Math.floor(low); pitch <= high + 1; pitch++) {
      if (isBlack(pitch)) {
        surface.box(SEAM, 0, Math.round(yOf(pitch)), GUTTER_PIXELS, 1);
        const height = yOf(0) - yOf(0.9);
        surface.box(EBONY, -CORNER_PIXELS, yOf(pitch + 0.45), blackPixels + CORNER_PIXELS, height, CORNER_PIXELS);
      } else if (!isBlack(pitch + 1)) surface.box(SEAM, 0, Math.round(yOf(pitch + 0.5)), GUTTER_PIXELS, 1);
    }
  }

  return (range: PitchRange, yOf: (pitch: number) => number): void => {
    const lanePixels = yOf(0) - yOf(1);
    // On keys that are too thin for that, only some white ones are named, at their tips, where they are wider.
    const isRoomy = lanePixels >= FONT_PIXELS.least;
    const size = isRoomy ? Math.min(FONT_PIXELS.most, Math.floor(lanePixels)) : FONT_PIXELS.most - 2;
    const isOnRoll = (y: number): boolean => y > size / 2 && y < surface.height - size / 2;
    drawKeys(range, yOf, isRoomy ? BLACK_KEY_PIXELS.named : BLACK_KEY_PIXELS.plain);
    surface.pen.font = `500 ${size}px ${FONT}`;
    const spell = createNamer(data.scale.map(({ pitch }) => pitch));
    let lastY = Infinity;
    for (let pitch = Math.ceil(range.low); pitch <= range.high; pitch++) {
      const [y, name] = [yOf(pitch), data.scale.find((note) => note.pitch === pitch)?.name ?? spell(pitch)];
      if (!isOnRoll(y) || (!isRoomy && (isBlack(pitch) || lastY - y < size))) continue;
      if (isRoomy) surface.text(isBlack(pitch) ? IVORY : EBONY, name, 4, y + 0.5, 'left');
      else surface.text(EBONY, name, GUTTER_PIXELS - 4, y + 0.5, 'right');
      lastY = y;
    }
    // A key has no room for cents, so a lane between two is named beside them.
    lastY = Infinity;
    for (const { pitch, name } of data.scale) {
      const y = yOf(pitch);
      if (Math.abs(pitch - Math.round(pitch)) < NAMED_SEMITONES || !isOnRoll(y) || lastY - y < size) continue;
      surface.text(COLOURS.muted, name, GUTTER_PIXELS + 4, y, 'left');
      lastY = y;
    }
  };
}
