import { setImmediate as nextTurn } from 'node:timers/promises';
import { createPlanes, slicePlanes } from '../../base/planes.ts';
import { type EngineName, loadAddon, loadWasm } from '../../engine/factory.ts';
import { wanderingMelody } from '../../music/synth/melody.ts';
import { sing } from '../../music/synth/singer.ts';
import { Engine } from '../../pipeline/engine.ts';

const SAMPLE_RATE = 48_000;
const BLOCK_FRAMES = 64;
const LARGE_BLOCK_FRAMES = 4096;

const CASES = {
  tune: {},
  'tune --latency 22': { latency: 22 },
  'tune --latency 3.3': { latency: 3.3 },
  'shift --voice': { semitones: 4, voice: true },
  shift: { semitones: 4 },
};

export interface Speed {
  timesRealTime: number;
  /** One block in a thousand takes longer. */
  slowBlockMs: number;
  worstBlockMs: number;
}

interface Comparison {
  sampleRate: number;
  blockFrames: number;
  /** The native engine's vector instructions. */
  instructions: string | undefined;
  cases: { name: string; native: Speed | undefined; wasm: Speed | undefined; js: Speed }[];
}

/** Times the engines on the same synthetic singing, case by case, so that a busy machine slows all alike. */
export async function compareEngines(seconds: number, onProgress?: (share: number) => void): Promise<Comparison> {
  const addon = loadAddon();
  const { channelData } = sing(wanderingMelody(seconds), { sampleRate: SAMPLE_RATE, breath: 0.02 });
  const cases: Comparison['cases'] = [];
  for (const [name, options] of Object.entries(CASES)) {
    cases.push({
      name,
      native: addon && measure('native', options, channelData),
      wasm: loadWasm() && measure('wasm', options, channelData),
      js: measure('js', options, channelData),
    });
    onProgress?.(cases.length / Object.keys(CASES).length);
    await nextTurn();
  }
  return { sampleRate: SAMPLE_RATE, blockFrames: BLOCK_FRAMES, instructions: addon?.instructions, cases };
}

function measure(name: EngineName, options: object, input: Float32Array[]): Speed {
  const engine = new Engine({ ...options, sampleRate: SAMPLE_RATE, engine: name });
  const totalOf = (times: Float64Array): number => times.reduce((sum, ms) => sum + ms);
  // The first pass also lets V8 compile the twin.
  const totalMs = Math.min(...[1, 2].map(() => totalOf(timeBlocks(engine, input, LARGE_BLOCK_FRAMES))));
  const times = timeBlocks(engine, input, BLOCK_FRAMES).sort();
  engine.close();
  return {
    timesRealTime: (1000 * input[0].length) / SAMPLE_RATE / totalMs,
    slowBlockMs: times[Math.floor(0.999 * times.length)],
    worstBlockMs: times[times.length - 1],
  };
}

/** Each block is copied in and out of one buffer, as a device would do. */
function timeBlocks(engine: Engine, input: Float32Array[], frames: number): Float64Array {
  const block = createPlanes(1, frames);
  const times = new Float64Array(Math.ceil(input[0].length / frames));
  let index = 0;
  for (const [samples] of slicePlanes(input, frames)) {
    block[0].set(samples);
    const start = performance.now();
    engine.process(block);
    times[index++] = performance.now() - start;
  }
  return times;
}
