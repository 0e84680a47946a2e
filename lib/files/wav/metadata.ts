import { copyOf, latin1, viewOf } from '../bytes/bytes.ts';
import type { RiffChunk } from '../codec/format.ts';

/** Chunks that hold no RIFF numbers, and so are the same in a big-endian file. */
const BYTE_ORDER_FREE_IDS = ['iXML', 'axml', '_PMX', 'id3 ', 'ID3 ', 'umid'];

/**
 * The chunks that stay true when the samples change. The rest are padding, or peaks, overviews and checksums that a
 * program would trust and be wrong.
 */
export const KEPT_IDS = ['bext', 'cue ', 'plst', 'LIST', 'smpl', 'inst', 'acid', 'cart', ...BYTE_ORDER_FREE_IDS];

const [FIRST_LOOP_AT, LOOP_BYTES, LOOP_END_AT] = [36, 24, 12];
const ACID_HAS_ROOT = 2;

export function isKept(id: string, littleEndian: boolean): boolean {
  return (littleEndian ? KEPT_IDS : BYTE_ORDER_FREE_IDS).includes(id);
}

/** The chunks with their cues, regions and loops moved to where the sound is at another tempo. */
export function chunksAtTempo(chunks: RiffChunk[], tempo: number): RiffChunk[] {
  if (tempo === 1) return chunks;
  return chunks
    .filter(({ id }) => id !== 'acid') // It states the old tempo, and a DAW would stretch the loop by it.
    .map(({ id, data }) => {
      const moved = copyOf(data);
      for (const at of frameCountOffsets(id, moved)) {
        // A loop's end is its last frame, and it is the frame after it that scales.
        const past = id === 'smpl' && (at - FIRST_LOOP_AT) % LOOP_BYTES === LOOP_END_AT ? 1 : 0;
        const frame = Math.round((viewOf(moved).getUint32(at, true) + past) / tempo) - past;
        viewOf(moved).setUint32(at, Math.max(0, Math.min(frame, 0xffffffff)), true);
      }
      return { id, data: moved };
    });
}

/** The chunks with the note that a sampler takes the sound for moved by as much as the sound was. */
export function chunksAtPitch(chunks: RiffChunk[], semitones: number): RiffChunk[] {
  if (semitones === 0) return chunks;
  const shifted = (pitch: number): number => Math.max(0, Math.min(127, pitch + semitones));
  return chunks.map((chunk) => {
    const { id } = chunk;
    if (id !== 'smpl' && id !== 'inst' && id !== 'acid') return chunk;
    const data = copyOf(chunk.data);
    if (id === 'smpl' && data.length >= 20) {
      // A key, and a fraction of a semitone above it.
      const pitch = shifted(viewOf(data).getUint32(12, true) + viewOf(data).getUint32(16, true) / 2 ** 32);
      viewOf(data).setUint32(12, Math.floor(pitch), true);
      viewOf(data).setUint32(16, Math.floor((pitch % 1) * 2 ** 32), true);
    } else if (id === 'inst' && data.length >= 2) {
      // A key, and the cents that the sampler must add to reach it.
      const pitch = shifted(data[0] - viewOf(data).getInt8(1) / 100);
      data[0] = Math.round(pitch);
      data[1] = Math.round(100 * (data[0] - pitch));
    } else if (id === 'acid' && data.length >= 6 && data[0] & ACID_HAS_ROOT) {
      viewOf(data).setUint16(4, Math.round(shifted(viewOf(data).getUint16(4, true))), true);
    }
    return { id, data };
  });
}

function* frameCountOffsets(id: string, data: Uint8Array): Generator<number> {
  if (id === 'cue ') yield* tableOffsets(data, { countAt: 0, firstAt: 4, rowBytes: 24, fields: [4, 20] });
  if (id === 'plst') yield* tableOffsets(data, { countAt: 0, firstAt: 4, rowBytes: 12, fields: [4] });
  if (id === 'smpl')
    yield* tableOffsets(data, { countAt: 28, firstAt: FIRST_LOOP_AT, rowBytes: LOOP_BYTES, fields: [8, LOOP_END_AT] });
  if (id === 'LIST' && latin1(data, 0, 4) === 'adtl') yield* regionLengthOffsets(data);
}

function* tableOffsets(
  data: Uint8Array,
  { countAt, firstAt, rowBytes, fields }: { countAt: number; firstAt: number; rowBytes: number; fields: number[] },
): Generator<number> {
  if (data.length < firstAt) return;
  const end = Math.min(data.length, firstAt + rowBytes * viewOf(data).getUint32(countAt, true));
  for (let row = firstAt; row + rowBytes <= end; row += rowBytes) yield* fields.map((field) => row + field);
}

function* regionLengthOffsets(list: Uint8Array): Generator<number> {
  for (let at = 4; at + 16 <= list.length; ) {
    const size = viewOf(list).getUint32(at + 4, true);
    if (latin1(list, at, at + 4) === 'ltxt' && size >= 8) yield at + 12;
    at += 8 + size + (size % 2);
  }
}
