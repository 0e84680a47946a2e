import { describe, expect, it } from 'vitest';
import { analyse, Engine, shift, tune } from '../../lib/index.ts';
import { wanderingMelody } from '../../lib/music/synth/melody.ts';
import { sing } from '../../lib/music/synth/singer.ts';
import { bundleWeb } from '../../scripts/lib/bundle-browser.js';
import { hasBrowser, useBrowser } from '../support/browser.ts';
import { hasWasm, inBlocks } from '../support/engines.ts';
import { centsFrom, cut, differenceDb } from '../support/measure.ts';
import { A3, noise, note, samplesOf } from '../support/signals.ts';
import { useSite } from './site.ts';

const engine = hasWasm ? 'wasm' : 'js';
const voice = sing(wanderingMelody(4), { breath: 0.02 });
const stereo = {
  ...voice,
  channelData: [samplesOf(voice), samplesOf(noise(voice.channelData[0].length / 48_000, 0.1))],
};

describe.runIf(hasBrowser)('intonate/web', () => {
  const open = useBrowser();
  const site = useSite();
  const siteWithoutWasm = useSite(() => bundleWeb(''));
  const inPage = async (work, given?, url = site()) => {
    const page = await open(url);
    const result = await page.evaluate(work, given);
    expect(page.errors).toEqual([]);
    await page.close();
    return result;
  };

  it.each([
    ['createTunerNode', {}, voice],
    ['createTunerNode', { key: 'auto', latency: 5 }, voice],
    ['createTunerNode', { key: 'A minor', preset: 'hard', latency: 22, harmony: [3] }, stereo],
    ['createShifterNode', { semitones: -3 }, stereo],
    ['createShifterNode', { semitones: 5, voice: true }, voice],
  ])('%s with %j renders what Node does', async (create, options, audio) => {
    const rendered = await inPage((given) => render(...given), [create, options, audio]);
    const expected = inBlocks(audio, { ...options, engine });
    expect(rendered).toMatchObject({ engine, latencyFrames: expected.latencyFrames });
    for (const [channel, plane] of expected.channelData.entries())
      expect(differenceDb(rendered.channelData[channel], plane)).toBeLessThan(-80);
  });

  it.each([{ channelCount: 1 }, { channelCountMode: 'max' }])(
    'sounds, and tells the pitch, with %j',
    async (wiring) => {
      const { rendered, pitches } = await inPage(
        async ([audio, wiring]) => {
          let [pitches, tuner] = [0, {}];
          const rendered = await render('createTunerNode', { latency: 5, channels: 2 }, audio, (node) => {
            tuner = Object.assign(node, wiring);
            node.addEventListener('pitch', () => pitches++);
          });
          await tuner.set({});
          return { rendered, pitches };
        },
        [note(A3 + 0.3), wiring],
      );
      expect(Math.abs(centsFrom(A3, cut(rendered, 0.5, 0.9)))).toBeLessThan(3);
      expect(pitches).toBeGreaterThan(40);
    },
  );

  it('takes a function as the frequency map', async () => {
    const options = { frequencyMap: (hz) => 1.2 * hz + 30, stretch: 1.1 };
    const rendered = await inPage(
      (audio) => render('createShifterNode', { frequencyMap: (hz) => 1.2 * hz + 30, stretch: 1.1 }, audio),
      voice,
    );
    expect(differenceDb(samplesOf(rendered), samplesOf(inBlocks(voice, { ...options, engine })))).toBeLessThan(-80);
  });

  it('follows set() while it runs, and tells the pitch', async () => {
    const { rendered, pitches, key } = await inPage(
      async (audio) => {
        const pitches = [];
        let tuner = {};
        const rendered = await render(
          'createTunerNode',
          { key: 'A major', latency: 5 },
          audio,
          async (node, context) => {
            tuner = node;
            node.addEventListener('pitch', ({ detail }) => pitches.push(detail));
            context.suspend(1).then(() => node.set({ notes: ['Bb'] }).then(() => context.resume()));
          },
        );
        await tuner.set({});
        return { rendered, pitches, key: tuner.key };
      },
      note(A3 + 0.3, 2),
    );
    expect(Math.abs(centsFrom(A3, cut(rendered, 0.5, 0.9)))).toBeLessThan(3);
    expect(Math.abs(centsFrom(A3 + 1, cut(rendered, 1.5, 1.9)))).toBeLessThan(3);
    expect(key).toBe('Bb');
    expect(pitches.length).toBeGreaterThan(60);
    expect(pitches.find(({ seconds }) => seconds > 0.7)).toMatchObject({ note: 'A3', cents: expect.closeTo(30, -1) });
  });

  it('has the errors that Node has, and says what a browser cannot do', async () => {
    const wrong = [{ kee: 'C' }, { key: 'H# wrong' }, { amount: 2 }, { method: 'peak', latency: 3 }];
    const errors = await inPage(async (wrong) => {
      const context = new OfflineAudioContext(1, 128, 48_000);
      const [node, closed] = [await intonate.createTunerNode(context), await intonate.createTunerNode(context)];
      closed.close();
      const attempts = [
        ...[...wrong, { engine: 'native' }, { midi: 'a.mid' }].map(
          (each) => () => intonate.createTunerNode(context, each),
        ),
        () => intonate.createShifterNode(context, { tempo: 2 }),
        () => intonate.createTunerNode({ key: 'C' }),
        () => node.set({ latency: 9 }),
        () => closed.set({}),
      ];
      const errorOf = async (attempt) => attempt();
      return Promise.all(attempts.map((each) => errorOf(each).catch(({ code, message }) => `${code}: ${message}`)));
    }, wrong);
    wrong.forEach((options, at) => {
      expect(() => new Engine({ ...options, sampleRate: 48_000 })).toThrow(
        errors[at].replace('ERR_INTONATE_OPTION: ', ''),
      );
    });
    expect(errors.slice(wrong.length)).toEqual(
      [
        /NATIVE.*only Node/,
        /FILE.*Give the bytes/,
        /OPTION.*tempo/,
        /ARGUMENT.*AudioContext/,
        /cannot change/,
        /STATE/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it('tunes, shifts and analyses whole recordings as Node does', async () => {
    const found = await inPage(async (audio) => {
      const buffer = new AudioBuffer({ sampleRate: audio.sampleRate, length: audio.channelData[0].length });
      buffer.copyToChannel(audio.channelData[0], 0);
      const shifted = await intonate.shift(audio, { semitones: 2, tempo: 1.25 });
      return { tuned: await intonate.tune(buffer), shifted, notes: (await intonate.analyse(audio)).notes };
    }, voice);
    expect(differenceDb(samplesOf(found.tuned), samplesOf(await tune(voice, { engine })))).toBeLessThan(-80);
    const shifted = await shift(voice, { semitones: 2, tempo: 1.25, engine });
    expect(differenceDb(samplesOf(found.shifted), samplesOf(shifted))).toBeLessThan(-80);
    expect(found.notes).toEqual((await analyse(voice, { engine })).notes);
  });

  it('runs on the twin where the WebAssembly was not built', async () => {
    const rendered = await inPage(
      (audio) => render('createTunerNode', { latency: 5 }, audio),
      voice,
      siteWithoutWasm(),
    );
    expect(rendered.engine).toBe('js');
    expect(differenceDb(samplesOf(rendered), samplesOf(inBlocks(voice, { latency: 5, engine: 'js' })))).toBeLessThan(
      -80,
    );
  });
});
