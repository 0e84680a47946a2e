import { describe, expect, it } from 'vitest';
import { sourceOf } from '../../../lib/base/audio.ts';
import { analyse, tune } from '../../../lib/index.ts';
import { createJob } from '../../../lib/job/job.ts';
import { wanderingMelody } from '../../../lib/music/synth/melody.ts';
import { sing } from '../../../lib/music/synth/singer.ts';
import { TileRenderer } from '../../../lib/page/editor/backend/tile-renderer.ts';
import { createUnpacker, pack, packingOf } from '../../../lib/page/editor/model/packing.ts';
import { TilePlayer } from '../../../lib/page/editor/sound/tile-player.ts';
import { study } from '../../../lib/pipeline/analysis/analyse.ts';
import { configsFor } from '../../../lib/pipeline/settings/configs.ts';
import { settingsFor } from '../../../lib/pipeline/settings/settings.ts';
import { centsFrom, cut, differenceDb, peakOf, sharpestEdge } from '../../support/measure.ts';
import { mapped, mono, noise, RATE, sameSamples, samplesOf, sines } from '../../support/signals.ts';

function play(playback: TilePlayer, frames: number) {
  const output = new Float32Array(frames);
  for (let at = 0; at < frames; at += 128) playback.fill([output.subarray(at, at + 128)]);
  return output;
}

describe('the preview', () => {
  it('lands each note where a whole run does, and renders only the tiles that a change reaches', async () => {
    const audio = sing(wanderingMelody(20));
    const { notes: edits } = await analyse(audio);
    const { job, take } = await study(createJob('tune', {}), sourceOf(audio), () => {});
    const playback = new TilePlayer(RATE);
    let [tiles, onWhole] = [0, () => {}];
    const preview = new TileRenderer(audio, take, ({ tile, share }) => {
      if (share === 1) onWhole();
      if (!tile) return;
      tiles++;
      playback.apply({ tile });
    });
    preview.load(Infinity);
    async function render() {
      const edited = { ...job, options: createJob('tune', { edits }).options };
      const [config] = configsFor(edited, { sampleRate: RATE, channels: 1 });
      tiles = 0;
      await new Promise((resolve) => {
        onWhole = resolve;
        preview.use({ config, settings: settingsFor(edited, config), engine: 'auto' }, 10);
      });
      return tiles;
    }
    const all = await render();
    const held = edits.notes.filter(({ length }) => length > 0.35);
    held[held.length >> 1].target = 59.5;
    expect(await render()).toBeLessThanOrEqual(all / 3);

    playback.apply({ play: { from: 0, to: samplesOf(audio).length } });
    const [played, whole] = [mono(play(playback, samplesOf(audio).length)), await tune(audio, { edits })];
    for (const { start, length, hz, cents, target } of held) {
      const pitch = typeof target === 'number' ? target : 69 + 12 * Math.log2(hz / 440) - cents / 100;
      const [previewed, exported] = [played, whole].map((each) =>
        centsFrom(pitch, cut(each, start + 0.1, start + length - 0.1)),
      );
      expect(Math.abs(previewed - exported)).toBeLessThan(3);
    }
  });
});

describe('the playback', () => {
  const [low, high] = [220, 311].map((hz) => samplesOf(sines([hz], 3, 0.5)));
  const tileOf = (index: number, samples: Float32Array) => {
    const [start, end] = [index * RATE, (index + 1) * RATE];
    return {
      tile: { index, start, end, after: [samples.slice(start, end + 480)], before: [high.slice(start, end + 480)] },
    };
  };

  it('plays tiles as one recording, and waits for one that is late', () => {
    const playback = new TilePlayer(RATE);
    playback.apply(tileOf(0, low));
    playback.apply({ play: { from: 0, to: 2 * RATE } });
    expect(peakOf(play(playback, 1.5 * RATE).subarray(1.1 * RATE))).toBe(0);
    expect(playback).toMatchObject({ isPlaying: true, frame: RATE });
    playback.apply(tileOf(1, low));
    playback.apply({ play: { from: 0, to: 2 * RATE } });
    const played = play(playback, 2.5 * RATE);
    expect(differenceDb(played.subarray(1000, 1.9 * RATE), low.subarray(1000, 1.9 * RATE))).toBeLessThan(-100);
    expect(playback.isPlaying).toBe(false);
  });

  it('never clicks at a jump, a loop, a new rendering, a switch or a stop', () => {
    const playback = new TilePlayer(RATE);
    for (const index of [0, 1]) playback.apply(tileOf(index, low));
    const loop = { to: 1.1 * RATE + 77, loopFrom: 0.9 * RATE };
    const orders = [
      { play: { from: 5050, ...loop } },
      tileOf(0, high),
      { play: { from: 0.95 * RATE, ...loop } },
      { mix: { after: 0, backing: 0 } },
      'stop',
    ];
    const parts = orders.map((order) => {
      playback.apply(order);
      return play(playback, 0.32 * RATE);
    });
    expect(parts.slice(0, -1).map((part) => peakOf(part.subarray(0.25 * RATE)))).toEqual(
      Array(4).fill(expect.closeTo(0.5, 2)),
    );
    expect(sharpestEdge(Float32Array.from(parts.flatMap((part) => [...part])))).toBeLessThan(0.05);
  });
});

describe('packing', () => {
  const unpacked = (audio) => {
    const packing = packingOf(audio);
    const unpacker = createUnpacker(packing);
    for (const chunk of pack(audio, packing)) unpacker.add(chunk);
    return unpacker.audio;
  };
  const stereo = { sampleRate: RATE, channelData: [1, 2].map((seed) => samplesOf(noise(9, 0.2, seed))) };

  it.each([16, 24])('keeps %i bits exactly', (bits) => {
    const audio = mapped(stereo, (x) => Math.round(x * 2 ** (bits - 1)) / 2 ** (bits - 1));
    expect(packingOf(audio).depth).toBe(bits);
    expect(sameSamples(unpacked(audio), audio)).toBe(true);
  });

  it.each([1e-4, 50])('keeps floats at a level of %d', (level) => {
    const audio = mapped(stereo, (x) => level * x);
    expect(differenceDb(unpacked(audio).channelData[1], audio.channelData[1])).toBeLessThan(-120);
  });
});
