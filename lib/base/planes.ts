/** One array for each channel, all of one length. */
export type Planes = readonly Float32Array[];

export const createPlanes = (channels: number, frames: number): Float32Array[] =>
  Array.from({ length: channels }, () => new Float32Array(frames));

/** Views of the same samples. */
export const cutPlanes = (planes: Planes, start: number, end?: number): Float32Array[] =>
  planes.map((plane) => plane.subarray(start, end));

/** Copies a block into longer planes from frame `start`, and returns the frame after it. */
export function pastePlanes(block: Planes, planes: Planes, start: number): number {
  for (const [channel, plane] of block.entries()) planes[channel].set(plane, start);
  return start + block[0].length;
}

/** Consecutive views, of `frames` each but for the last. */
export function* slicePlanes(planes: Planes, frames: number): Generator<Float32Array[]> {
  for (let start = 0; start < planes[0].length; start += frames) yield cutPlanes(planes, start, start + frames);
}

/** Unlike `instanceof`, this also knows an array from another context, such as a test runner's sandbox. */
export const isFloat32Array = (value: unknown): value is Float32Array =>
  ArrayBuffer.isView(value) && (value as Float32Array)[Symbol.toStringTag] === 'Float32Array';

/** As the audio callbacks take it. The last of too few planes is repeated. */
export function interleave(planes: Planes, channels: number): Float32Array {
  const samples = new Float32Array(channels * planes[0].length);
  for (let channel = 0; channel < channels; channel++) {
    const plane = planes[Math.min(channel, planes.length - 1)];
    for (let frame = 0; frame < plane.length; frame++) samples[frame * channels + channel] = plane[frame];
  }
  return samples;
}
