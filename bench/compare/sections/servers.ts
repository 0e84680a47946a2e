import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TuneOptions } from '../../../lib/index.ts';
import { CHECKOUT } from '../product.ts';
import { bestOf, type Command, run, timeInTurns } from '../programs.ts';
import type { Section, Setting } from '../section.ts';
import { asRound, joinClips, saveWav } from '../take.ts';

const STREAMS = 16;
const CALL_SECONDS = 60;
const ROUNDS = 5;
const LOAD = fileURLToPath(new URL('../probes/server-load.js', import.meta.url));

interface Load {
  options: TuneOptions;
  chunkBytes: number;
  workers?: number;
}

const [UPLOADS, PACKETS] = [
  { options: {}, chunkBytes: 65_536 },
  { options: { latency: 20 }, chunkBytes: 1920 },
];
const hard = (load: Load): Load => ({ ...load, options: { ...load.options, preset: 'hard' } });
const LOADS: Record<string, Load> = {
  '64 KB chunks': UPLOADS,
  '64 KB chunks, hard': hard(UPLOADS),
  '20 ms packets at latency 20': PACKETS,
  '20 ms packets at latency 20, hard': hard(PACKETS),
};

const loadCommand = (checkout: string, file: string, load: Load): Command => [
  process.execPath,
  LOAD,
  JSON.stringify({ checkout, file, streams: STREAMS, ...load }),
];

async function saveCall({ clips, seconds, folder }: Setting): Promise<[file: string, seconds: number]> {
  const length = Math.min(seconds, CALL_SECONDS);
  return [await saveWav(folder, 'call', joinClips(clips, length)), length];
}

/** How fast is a server, how busy is its event loop, and how does it grow past one core? */
export const servers: Section = async (setting) => {
  const [file, seconds] = await saveCall(setting);
  const workers = 2 ** Math.floor(Math.log2(Math.min(STREAMS, availableParallelism())));
  const loads = Object.entries({
    ...LOADS,
    [`20 ms packets at latency 20, on ${workers} Workers`]: { ...PACKETS, workers },
  });
  const commands = loads.map(([, load]) => loadCommand(CHECKOUT, file, load));
  const rows = timeInTurns(commands, ROUNDS)
    .map(bestOf)
    .map(({ wallSeconds, cpuSeconds }, at) => [
      loads[at][0],
      (STREAMS * seconds) / wallSeconds,
      (STREAMS * seconds) / cpuSeconds,
      100 * Number(run(commands[at]).stdout),
    ]);
  const caption = `Times real time for a whole process with ${STREAMS} streams of ${seconds} s at once, from ${setting.singers}, best of up to ${ROUNDS}.`;
  return [{ name: 'servers', caption, columns: { Streams: 0, Clock: 0, CPU: 0, 'Event loop busy, %': 0 }, rows }];
};

/** Has anything become slower than in another checkout? */
export const against: Section = async (setting) => {
  const { against: other, clips, seconds, folder } = setting;
  if (!other) return [];
  const take = joinClips(clips, seconds);
  const [solo, mix] = [await saveWav(folder, 'solo', take), await saveWav(folder, 'mix', asRound(take))];
  const [call] = await saveCall(setting);
  const command =
    (line: string) =>
    (checkout: string): Command => {
      const [task, ...flags] = line.split(' ').map((word) => (word === 'PAGE' ? join(folder, 'report.html') : word));
      const files = [task === 'tune' ? solo : mix, join(folder, 'out.wav')];
      return [process.execPath, join(checkout, 'bin/intonate.js'), task, ...files, ...flags, '--quiet', '--force'];
    };
  const lines = ['tune', 'tune --latency 22', 'tune --preset hard', 'tune --report PAGE', 'shift --semitones 4'];
  const cases = [
    ...lines.map((line) => [line, command(line)] as const),
    ...Object.entries(LOADS).map(
      ([name, load]) => [name, (checkout: string) => loadCommand(checkout, call, load)] as const,
    ),
  ];
  const rows = cases.map(([name, commandOf]) => {
    const [ours, theirs] = timeInTurns([CHECKOUT, other].map(commandOf), ROUNDS).map(bestOf);
    return [name, theirs.wallSeconds / ours.wallSeconds, theirs.cpuSeconds / ours.cpuSeconds];
  });
  const caption = `Speed as a multiple of that of ${other}, best of up to ${ROUNDS} in turns. Under 1 is slower.`;
  return [{ name: 'against', isPrintedOnly: true, caption, columns: { Case: 0, Clock: 2, CPU: 2 }, rows }];
};
