import { Card, RATE } from '../../test/live/rig/card.ts';
import { type Kit, runScript } from '../../test/live/rig/scripts.ts';
import { countGaps, delaysMs, hiss, onsetOf } from '../../test/live/rig/signals.ts';
import { median } from '../../test/support/measure.ts';

/** Short, so that the card adds little of its own. */
const CARD_PERIOD_MS = 2;
/** For the devices to open, and for any delay from that to be shed. */
const SETTLING_SECONDS = 2;

async function native({ startLive, cue }: Kit, buffer: number) {
  const live = await startLive({ buffer });
  await cue();
  await live.stop();
}

async function streams({ microphone, createTuner, speakers, PassThrough, pipeline, cue }: Kit, buffer: number) {
  const pcm = { sampleRate: 48_000, channels: 1, encoding: 'f32le' } as const;
  const input = microphone({ ...pcm, buffer });
  const done = pipeline(
    input,
    new PassThrough(),
    createTuner({ pcm }),
    new PassThrough(),
    speakers({ ...pcm, buffer }),
  );
  await cue();
  input.stop();
  await done;
}

const PATHS = { startLive: native, streams };

/** Plays noise into the microphone, and finds it again in what the speaker played. */
export async function measureRoundTrip(
  path: keyof typeof PATHS,
  buffer: number,
  seconds: number,
  settlingSeconds = SETTLING_SECONDS,
) {
  const card = await Card.start(CARD_PERIOD_MS);
  try {
    const script = runScript(card, buffer, PATHS[path]);
    await script.ready();
    await card.pass(settlingSeconds);
    await card.sing(hiss(seconds));
    await script.cue();
    await script.result();

    const recording = card.recording();
    const end = onsetOf(recording.microphone) + seconds * RATE;
    const delays = delaysMs(recording, onsetOf(recording.speaker), end).filter((ms) => ms !== undefined);
    return {
      medianMs: median(delays),
      longestMs: Math.max(...delays),
      gaps: countGaps(recording.speaker.subarray(0, end)),
    };
  } finally {
    await card.close();
  }
}
