import { clamp } from '../../base/math.ts';
import { pitchOfHz } from '../../music/pitch.ts';
import { createNamer, signed } from '../common/labels.ts';
import { LEAP_SEMITONES, type PageData, type PageNote, SIDES, type Side } from '../roll/data.ts';
import type { Media } from './media.ts';
import { secondsOf } from './samples.ts';
import { rowOfHz } from './spectrogram.ts';
import type { Report, ReportSide } from './types.ts';

const CONTOUR_STEP_SECONDS = 0.005;
/** Readings further apart than this have a rest between them. */
const LONGEST_GAP_SECONDS = 0.03;

/** The pitch at every step, as hundredths of a MIDI number, less `transpose`. 0 is unvoiced. */
function sampleContour({ audio, pitch }: ReportSide, referenceHz: number, transpose: number): Uint16Array {
  const contour = new Uint16Array(Math.ceil(secondsOf(audio) / CONTOUR_STEP_SECONDS));
  let last = { seconds: 0, hz: 0 };
  for (const to of pitch) {
    const from = last;
    last = to;
    if (!(from.hz > 0 && to.hz > 0) || to.seconds - from.seconds > LONGEST_GAP_SECONDS) continue;
    const first = pitchOfHz(from.hz, referenceHz) - transpose;
    const rise = 12 * Math.log2(to.hz / from.hz);
    for (let step = Math.ceil(from.seconds / CONTOUR_STEP_SECONDS); step < to.seconds / CONTOUR_STEP_SECONDS; step++) {
      const share = (step * CONTOUR_STEP_SECONDS - from.seconds) / (to.seconds - from.seconds);
      const risen = rise * (Math.abs(rise) < LEAP_SEMITONES ? share : Math.round(share));
      contour[step] = clamp(Math.round(100 * (first + risen)), 0, 0xffff);
    }
  }
  return contour;
}

const MARKED_HZ = [250, 1000, 2000, 4000];
/** Without a limit, the faintest hiss of a silent take would be painted at full brightness. */
const QUIETEST_TOP_DB = -60;

export async function buildPageData(report: Report, media: Record<Side, Media>): Promise<PageData> {
  const pictures = paintSpectrograms(media);
  const nameOf = createNamer(report.scale, report.summary);
  return {
    seconds: Math.max(secondsOf(report.before.audio), secondsOf(report.after.audio)),
    stepSeconds: CONTOUR_STEP_SECONDS,
    contours: packContours(report),
    scale: report.scale.map((pitch) => ({ pitch, name: nameOf(pitch) })),
    notes: describeNotes(report, nameOf),
    ...(await pictures),
  };
}

export function packContours(report: Report): PageData['contours'] {
  const pack = (side: Side, transpose: number) =>
    littleEndianBase64(sampleContour(report[side], report.referenceHz, transpose));
  return { before: pack('before', 0), after: pack('after', report.transpose) };
}

function describeNotes({ notes }: Report, nameOf: (pitch: number) => string): PageNote[] {
  const round = (value: number) => Number(value.toFixed(3));
  const known = (cents: number | undefined) => (cents !== undefined && Number.isFinite(cents) ? round(cents) : null);
  return notes
    .filter(({ start, length, target }) => Number.isFinite(start + length + target))
    .toSorted((a, b) => a.start - b.start)
    .map(({ start, length, target, centsBefore, centsAfter }) => ({
      start: round(start),
      end: round(start + length),
      target: round(target),
      name: nameOf(target),
      cents: { before: known(centsBefore), after: known(centsAfter) },
      labels: { before: signed(centsBefore), after: signed(centsAfter) },
    }));
}

async function paintSpectrograms(media: Record<Side, Media>): Promise<Pick<PageData, 'tiles' | 'frequencyMarks'>> {
  const { axis } = media.before;
  const topDb = Math.max(media.before.loudestDb, media.after.loudestDb, QUIETEST_TOP_DB);
  const [before, after] = await Promise.all(SIDES.map((side) => media[side].paint(side, topDb)));
  return {
    tiles: { before, after },
    frequencyMarks: MARKED_HZ.filter((hz) => hz < axis.topHz).map((hz) => ({
      depth: rowOfHz(hz, axis) / axis.rows,
      label: hz < 1000 ? `${hz} Hz` : `${hz / 1000} kHz`,
    })),
  };
}

function littleEndianBase64(values: Uint16Array): string {
  const bytes = Buffer.alloc(values.byteLength);
  for (let index = 0; index < values.length; index++) bytes.writeUInt16LE(values[index], 2 * index);
  return bytes.toString('base64');
}
