// Takes a backing's sound out of a take that was sung to a loudspeaker, or out of a finished mix.
import { type Audio, type Format, type Source, sourceOf } from '../../base/audio.ts';
import { host } from '../../base/host.ts';
import { sum } from '../../base/math.ts';
import { createPlanes, cutPlanes, type Planes, pastePlanes } from '../../base/planes.ts';
import type { CancellerShape, Compiled } from '../../engine/addon.ts';
import { chooseCompiled } from '../../engine/factory.ts';
import { powerOfTwoAtLeast } from '../../engine/js/dsp/math.ts';
import { EchoCanceller } from '../../engine/js/feedback/echo-canceller.ts';
import { TimeSlice } from '../../engine/process-async.ts';
import type { Alignment, Backing, Bleed, Job } from '../../job/types.ts';
import { findAlignment } from './alignment.ts';
import { lowBandOf } from './head.ts';
import { BackingPlayer } from './player.ts';

/** The delay and the room are learnt from this much of a take, and followed from there on. */
export const STUDIED_SECONDS = 75;
const [LEAST_BLOCK_SECONDS, RESPONSE_SECONDS] = [0.1, 0.62];
/** The response starts this long before the direct sound, for the ringing of a codec or a resampler. */
const LEAD_SECONDS = 0.03;
/** What is expected of a room: its power falls by this time constant. */
const DECAY_SECONDS = 0.1;
/** Each pass starts from the last one's room, with this share of it in doubt again. */
const DOUBTS = [0.3, 0.03];
/** Headphones leak up to this much, and the take is then left as it is. */
const FAINTEST_DB = -22;

type Recording = Pick<Backing, 'channels' | 'open'>;

const shapeOf = ({ sampleRate }: Format, { channels }: Recording): CancellerShape => {
  const blockFrames = powerOfTwoAtLeast(LEAST_BLOCK_SECONDS * sampleRate);
  const partitions = Math.ceil((RESPONSE_SECONDS * sampleRate) / blockFrames);
  return { blockFrames, partitions, references: Math.min(2, channels) };
};

function energyOf(plane: Float32Array): number {
  let energy = 0;
  for (let i = 0; i < plane.length; i++) if (Number.isFinite(plane[i])) energy += plane[i] * plane[i];
  return energy;
}

function distanceOf(plane: Float32Array, other: Float32Array): number {
  let energy = 0;
  for (let i = 0; i < plane.length; i++) if (Number.isFinite(plane[i])) energy += (plane[i] - other[i]) ** 2;
  return energy;
}

/** How much of a backing is over before a take begins, by the offset that was given. */
export const skippedSecondsOf = ({ options: { backingOffset = 0 } }: Job): number =>
  Math.max(0, Math.floor(-backingOffset));

/** Each is the start of its recording, the backing's after what is skipped. Undefined if the take has no bleed. */
export async function findBleed(take: Audio, backing: Audio, job: Job): Promise<Bleed | undefined> {
  const { backingOffset: given, engine } = job.options;
  const [compiled, skipped] = [chooseCompiled(engine), skippedSecondsOf(job)];
  await host.nextTurn();
  const found = findAlignment(lowBandOf(take), lowBandOf(backing), given === undefined ? given : given + skipped);
  if (!found) return undefined;

  const format = { sampleRate: take.sampleRate, channels: take.channelData.length };
  const recording = { channels: backing.channelData.length, open: async () => sourceOf(backing) };
  const shape = shapeOf(format, recording);
  const played = createPlanes(shape.references, take.channelData[0].length + shape.blockFrames);
  await readReferences(playerOf(recording, found, format, compiled), played);
  const learnt = [];
  for (const plane of take.channelData) learnt.push(await learnRoom(plane, played, shape, format, compiled));
  const head = learnt.map(({ rest }) => rest);
  const levelDb = 10 * Math.log10(sum(learnt.map(({ echoEnergy }) => echoEnergy)) / sum(head.map(energyOf)));
  const offsetSeconds = found.offsetSeconds - skipped * (1 + found.drift);
  return levelDb > FAINTEST_DB
    ? { ...found, offsetSeconds, levelDb, head, rooms: learnt.map(({ room }) => room) }
    : undefined;
}

const playerOf = (recording: Recording, { offsetSeconds, drift }: Alignment, format: Format, compiled?: Compiled) =>
  new BackingPlayer({ ...recording, drift, offsetSeconds: offsetSeconds - LEAD_SECONDS }, format, compiled);

/** As mid and side, because left and right are much alike, which would slow the filter down. */
async function readReferences(player: BackingPlayer, planes: Planes): Promise<void> {
  for (const plane of planes) plane.fill(0);
  await player.addTo(planes, 0);
  const [left, right] = planes;
  for (let i = 0; right && i < left.length; i++) {
    right[i] = (left[i] - right[i]) / 2;
    left[i] -= right[i];
  }
}

/** Also gives the `rest` of what was heard, without the echo. */
async function learnRoom(
  heard: Float32Array,
  played: Planes,
  shape: CancellerShape,
  { sampleRate }: Format,
  compiled?: Compiled,
) {
  const { blockFrames, partitions, references } = shape;
  const [bins, rest, slice] = [blockFrames + 1, new Float32Array(played[0].length), new TimeSlice()];
  const rowsOf = (state: Float32Array, filter: number): Float32Array[] =>
    [0, 1, 2].map((row) => state.subarray((3 * filter + row) * bins, (3 * filter + row + 1) * bins));
  const kept = Math.exp(-blockFrames / (DECAY_SECONDS * sampleRate));
  const gain = energyOf(heard) / (sum(played.map(energyOf)) + 1e-20);
  const priorOf = (filter: number): number => 0.25 * gain * (1 - kept) * kept ** (filter % partitions);
  let room: Float32Array = new Float32Array(3 * references * partitions * bins);
  for (let filter = 0; filter < references * partitions; filter++) rowsOf(room, filter)[2].fill(priorOf(filter));

  for (const doubt of DOUBTS) {
    const canceller = new (compiled?.EchoCanceller ?? EchoCanceller)(shape, room);
    rest.set(heard);
    for (let at = 0, end = blockFrames; at < heard.length; at = end, end += blockFrames) {
      if (slice.isOver) await slice.next();
      canceller.cancel(cutPlanes(played, at, end), rest.subarray(at, end), end <= heard.length);
    }
    room = canceller.state();
    for (let filter = 0; filter < references * partitions; filter++) {
      const [re, im, variances] = rowsOf(room, filter);
      const least = doubt * Math.min(priorOf(filter), (energyOf(re) + energyOf(im)) / bins);
      for (let bin = 0; bin < bins; bin++) variances[bin] = Math.max(variances[bin], least);
    }
  }
  return { room, rest: rest.subarray(0, heard.length), echoEnergy: distanceOf(heard, rest) };
}

/** The take without what was found in it. Every reading gives the same samples, however it is cut into blocks. */
export function withoutBleed(take: Source, { backing, options }: Job): Source {
  if (!backing?.bleed || options.keepBleed) return take;
  return { format: take.format, blocks: cancelAll(take, backing, backing.bleed, chooseCompiled(options.engine)) };
}

/** Whole blocks of the canceller's go out this many at a time, since the engine shares long ones among its threads. */
const BATCH_BLOCKS = 8;
/** Once the room is known, one block in so many is enough to follow it. */
const LEARNING_BLOCKS = 4;

async function* cancelAll(
  { format, blocks }: Source,
  backing: Recording,
  bleed: Bleed,
  compiled?: Compiled,
): AsyncGenerator<Planes> {
  const shape = shapeOf(format, backing);
  const cancellers = bleed.rooms.map((room) => new (compiled?.EchoCanceller ?? EchoCanceller)(shape, room));
  const size = BATCH_BLOCKS * shape.blockFrames;
  const [heard, played] = [createPlanes(format.channels, size), createPlanes(shape.references, size)];
  const headFrames = bleed.head[0].length;
  // It starts a batch before the head ends, since the room still rings with that.
  const offsetSeconds = bleed.offsetSeconds - (headFrames - size) / format.sampleRate;
  const player = playerOf(backing, { ...bleed, offsetSeconds }, format, compiled);
  let [read, filled, isPrimed] = [0, 0, false];
  async function cancelBatch(learns: boolean): Promise<Planes> {
    await readReferences(player, played);
    for (let block = 0; block < BATCH_BLOCKS; block++) {
      const cut = (all: Planes): Planes => cutPlanes(all, block * shape.blockFrames, (block + 1) * shape.blockFrames);
      for (const [channel, canceller] of cancellers.entries())
        canceller.cancel(cut(played), cut(heard)[channel], learns && block % LEARNING_BLOCKS === 0);
    }
    return heard;
  }
  try {
    for await (const block of blocks) {
      const known = cutPlanes(bleed.head, read, read + block[0].length);
      read += block[0].length;
      if (known[0].length > 0) yield known;
      for (let at = known[0].length; at < block[0].length; ) {
        if (!isPrimed) await cancelBatch(false);
        isPrimed = true;
        const part = cutPlanes(block, at, at + size - filled);
        filled = pastePlanes(part, heard, filled) % size;
        at += part[0].length;
        if (filled === 0) yield await cancelBatch(true);
      }
    }
    if (filled > 0) yield cutPlanes(await cancelBatch(false), 0, filled);
  } finally {
    await player.close();
  }
}
