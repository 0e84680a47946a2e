/// <reference lib="dom" preserve="true" />

import type { Format } from '../base/audio.ts';
import { describe, IntonateError, optionError } from '../base/errors.ts';
import { emitWarning } from '../base/host.ts';
import { READING_FIELDS, toReadings } from '../engine/core.ts';
import { chooseCompiled, type EngineName, nameOfEngine } from '../engine/factory.ts';
import {
  type BackingOption,
  checkOptions,
  type Given,
  type ShiftChanges,
  type ShiftOptions,
  type TuneChanges,
  type TuneOptions,
} from '../job/check.ts';
import { BLOCK_OPTIONS, type Declarations } from '../job/declarations.ts';
import { changeJob, createJobWith, fileWarnings, forMonitoring } from '../job/job.ts';
import { flag } from '../job/kinds.ts';
import { checkStreamable } from '../job/traits.ts';
import type { Job, Task } from '../job/types.ts';
import { type LivePitch, toLivePitch } from '../live/meter.ts';
import { classicFor } from '../pipeline/run/stage.ts';
import { configsFor } from '../pipeline/settings/configs.ts';
import { tuningOf } from '../pipeline/settings/tuning.ts';
import { addModule } from './add-module.ts';
import { type Notice, type Order, PROCESSOR_NAME, packJob, type Start, TELLS_PITCH } from './messages.ts';
import { prepare } from './prepare.ts';

/** The build writes in the bundle of worklet.ts. */
declare const WORKLET_SOURCE: string;

const OWN_OPTIONS = {
  channels: BLOCK_OPTIONS.channels,
  feedbackGuard: { kind: flag, default: false, fixed: true, help: 'for a node between a microphone and a loudspeaker' },
} satisfies Declarations;

export type TunerNodeOptions = Omit<TuneOptions, BackingOption> & Given<typeof OWN_OPTIONS>;
export type ShifterNodeOptions = Omit<ShiftOptions, 'tempo'> & Given<typeof OWN_OPTIONS>;

interface Events {
  /** Up to 50 times a second, where the audio is taken for a voice. */
  pitch: CustomEvent<LivePitch>;
  /** `auto` has settled on another key. */
  key: CustomEvent<string>;
  /** The feedback guard has acted. */
  warning: CustomEvent<string>;
}

interface Controls<Changes> {
  readonly engine: Exclude<EngineName, 'native'>;
  /** The output is exactly this late. */
  readonly latencyFrames: number;
  readonly latencyMs: number;
  /** The key or the scale that is being tuned to, such as "A minor". */
  readonly key: string;
  /** Changes options without a click. A bad one throws at once. The promise tells when the audio thread has them. */
  set(changes: Changes): Promise<void>;
  /** Disconnects the node and frees its engine. */
  close(): void;
  addEventListener<Type extends keyof Events>(
    type: Type,
    listener: (event: Events[Type]) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
  removeEventListener<Type extends keyof Events>(type: Type, listener: (event: Events[Type]) => void): void;
}

export type TunerNode = Controls<TuneChanges> & AudioWorkletNode;
export type ShifterNode = Controls<Omit<ShiftChanges, 'tempo'>> & AudioWorkletNode;

/** A node that corrects the pitch of a voice. */
export const createTunerNode = (context: BaseAudioContext, options?: TunerNodeOptions): Promise<TunerNode> =>
  createNode('tune', context, options);

/** A node that shifts the pitch of anything. */
export const createShifterNode = (context: BaseAudioContext, options?: ShifterNodeOptions): Promise<ShifterNode> =>
  createNode('shift', context, options);

async function createNode(task: Task, context: BaseAudioContext, options: { channels?: number } = {}) {
  if (typeof context?.createGain !== 'function') {
    throw new IntonateError(
      'ERR_INTONATE_ARGUMENT',
      `the context must be an AudioContext, but got ${describe(context)}.`,
    );
  }
  checkOpen(context);
  const wasm = await prepare();
  const [asked, { channels, feedbackGuard }] = createJobWith(task, OWN_OPTIONS, options);
  const job = 'startRendering' in context ? asked : forMonitoring(asked);
  checkFits(job);
  checkOptions(BLOCK_OPTIONS, { sampleRate: context.sampleRate });
  const count = options.channels === undefined ? Math.min(2, context.destination.channelCount) : channels;
  const format = { sampleRate: context.sampleRate, channels: count };
  // These throw what the worklet would throw, where no caller could catch it.
  const engine = nameOfEngine(chooseCompiled(job.options.engine));
  const [config] = configsFor(job, format);
  const { latencyFrames } = classicFor(job, config) ?? config;
  fileWarnings(job).forEach(emitWarning);
  await addModule(context, WORKLET_SOURCE);
  const node = new AudioWorkletNode(context, PROCESSOR_NAME, {
    outputChannelCount: [count],
    channelCount: count,
    channelCountMode: 'explicit',
    processorOptions: { wasm, job: packJob(job, format), format, feedbackGuard } satisfies Start,
  });
  return withControls(node, job, { ...format, engine, latencyFrames });
}

function checkOpen({ state }: BaseAudioContext): void {
  if (state === 'closed') throw new IntonateError('ERR_INTONATE_STATE', 'the context is closed.');
}

function checkFits(job: Job): void {
  checkStreamable(job);
  if (job.options.tempo !== 1) throw optionError('a node gives as many frames as it takes. For tempo, use shift.');
  if (job.options.backing) throw optionError('a node cannot keep in step with a backing. Use tune, or give its key.');
}

function withControls(
  node: AudioWorkletNode,
  first: Job,
  facts: Format & { engine: EngineName; latencyFrames: number },
) {
  const { sampleRate, channels, engine, latencyFrames } = facts;
  const order = (message: Order): void => node.port.postMessage(message);
  const waiting: (() => void)[] = [];
  let job: Job | undefined = first;

  const controlled = Object.assign(node, {
    engine,
    latencyFrames,
    latencyMs: (1000 * latencyFrames) / sampleRate,
    key: tuningOf(first.options).name,

    set(changes: unknown): Promise<void> {
      if (!job) throw new IntonateError('ERR_INTONATE_STATE', 'the node is closed.');
      const changed = changeJob(job, changes, OWN_OPTIONS);
      checkFits(changed);
      order({ job: packJob(changed, { sampleRate, channels }) });
      fileWarnings(changed, job).forEach(emitWarning);
      job = changed;
      // A control that is moved just as the audio ends is no mistake.
      return new Promise((resolve) => (node.context.state === 'closed' ? resolve() : waiting.push(resolve)));
    },

    close(): void {
      job = undefined;
      node.disconnect();
      order('close');
    },

    /** The worklet sends no pitch until someone listens. */
    addEventListener(...given: Parameters<EventTarget['addEventListener']>): void {
      if (given[0] === 'pitch') (node.parameters.get(TELLS_PITCH) as AudioParam).value = 1;
      EventTarget.prototype.addEventListener.apply(node, given);
    },
  });

  node.port.onmessage = ({ data }: MessageEvent<Notice>) => {
    if (data === 'applied') waiting.shift()?.();
    else if (data instanceof Float64Array) {
      for (const reading of toReadings(data.subarray(0, READING_FIELDS), sampleRate))
        node.dispatchEvent(new CustomEvent('pitch', { detail: toLivePitch(reading, data[READING_FIELDS]) }));
    } else if ('warning' in data) {
      emitWarning(data.warning);
      node.dispatchEvent(new CustomEvent('warning', { detail: data.warning }));
    } else if (data.key !== controlled.key) {
      controlled.key = data.key;
      node.dispatchEvent(new CustomEvent('key', { detail: data.key }));
    }
  };
  return controlled as TunerNode & ShifterNode;
}
