import { once } from 'node:events';
import { dirname } from 'node:path';
import { describe, wrongValue } from '../../base/errors.ts';
import { recoverRecordings } from '../../files/safe/recordings.ts';
import { flagOf } from '../../job/declarations.ts';
import { Live } from '../../live/live.ts';
import { STANDARD } from '../paths.ts';
import { STOP_SIGNALS } from '../signals.ts';
import { print, say, warn } from '../terminal.ts';
import { Display } from './display.ts';
import { KEYS_HELP, Panel } from './panel.ts';

const RECORDINGS = ['record', 'recordDry'];
const ADVICE = 'Headphones are best. With a loudspeaker, keep it low and away from the microphone.';

/** Runs until a signal or a key stops it, or a device fails. */
export async function runLive(values: Record<string, unknown>, json: boolean): Promise<void> {
  for (const name of RECORDINGS)
    if (values[name] === STANDARD) throw wrongValue(flagOf(name), 'the name of a file', STANDARD);
  // Listening begins before the devices open, so that an early Ctrl-C is as clean as a late one.
  const stopper = new AbortController();
  const stopped = once(stopper.signal, 'abort');
  const stop = (): void => stopper.abort();
  for (const signal of STOP_SIGNALS) process.on(signal, stop);

  const hasRecordingHere = RECORDINGS.some((name) => dirname(`${values[name] ?? '/'}`) === '.');
  if (!hasRecordingHere) await recoverRecordings(['.'], warn);
  const live = await Live.start(values, flagOf);
  const failed = once(live, 'error').then(([error]) => Promise.reject(error));
  const processingMs = (1000 * live.latencyFrames) / live.sampleRate;
  const route = `${describe(live.input.name)} to ${describe(live.output.name)} (${live.input.hostApi})`;
  say(`From ${route} at ${live.sampleRate} Hz, with ${processingMs.toFixed(1)} ms of processing delay.`);
  say(ADVICE);
  if (json) live.on('pitch', (pitch) => print(`${JSON.stringify(pitch)}\n`).catch(stop));

  const panel = new Panel(live, values);
  const hasKeys = process.stdin.isTTY && process.stderr.isTTY;
  const display = process.stderr.isTTY && !(json && process.stdout.isTTY) ? new Display(live, panel) : undefined;
  const releaseKeys = hasKeys
    ? listenToKeys((key) => ('q\x03\x04'.includes(key) ? stop() : panel.press(key)))
    : undefined;
  live.on('warning', (message) => (display ? display.warn(message) : warn(message)));
  display?.show([...(hasKeys ? KEYS_HELP : ['Ctrl-C stops.']), '', ADVICE]);
  try {
    await Promise.race([stopped, failed]);
  } finally {
    display?.close();
    releaseKeys?.();
  }
  await live.stop();
  const written = RECORDINGS.flatMap((name) => values[name] ?? []).join(' and ');
  say(`Stopped, after ${live.dropouts} drop-out${live.dropouts === 1 ? '' : 's'}.${written && ` Wrote ${written}.`}`);
}

function listenToKeys(onKey: (key: string) => void): () => void {
  const { stdin } = process;
  stdin.setRawMode(true).setEncoding('utf8');
  // An arrow or function key comes as an escape and letters, which are not meant as those letters.
  stdin.on('data', (text: string) => text.startsWith('\x1b') || [...text].forEach(onKey));
  // A terminal that has hung up refuses to be reset, and need not be.
  stdin.on('error', () => {});
  return () => void stdin.setRawMode(false).destroy();
}
