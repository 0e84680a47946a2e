import { dirname } from 'node:path';
import { IntonateError, messageOf } from '../base/errors.ts';
import { emitWarning } from '../base/host.ts';
import { PcmDecoder } from '../files/pcm/decoder.ts';
import { FilesInUse, filesOfOptions, type OverwritePolicy } from '../files/safe/policy.ts';
import { recoverRecordings } from '../files/safe/recordings.ts';
import { type AudioSink, checkOutputName, createAudioSink } from '../files/sink.ts';
import type { Spell } from '../job/types.ts';

interface Paths {
  record: string | undefined;
  recordDry: string | undefined;
}

interface RecordedFile {
  sampleRate: number;
  /** Of the tuned take. The callback puts the dry one after them. */
  channels: number;
  latencyFrames: number;
}

/** Refuses what it can before a device is opened, and tells of takes that an earlier run left unfinished. */
export async function prepareToRecord(paths: Paths, options: Record<string, unknown>, spell: Spell): Promise<void> {
  const written = (['record', 'recordDry'] as const).flatMap((option) => {
    const path = paths[option];
    return path ? [{ path, role: `the file for ${spell(option)}` }] : [];
  });
  await FilesInUse.of(filesOfOptions(options, spell), written);
  for (const { path } of written) checkOutputName(path);
  await recoverRecordings(
    written.map(({ path }) => dirname(path)),
    emitWarning,
  );
}

/** Saves the tuned take, the dry take or both, of one length and lined up. */
export class Recorder {
  readonly #channels: number;
  readonly #decoder: PcmDecoder;
  #tuned: AudioSink | undefined;
  #dry: AudioSink | undefined;
  /** The dry take is held back by as much as processing delays the tuned one. */
  #heldBack: Float32Array;
  readonly #failures = new Map<AudioSink, unknown>();

  static async create(
    { record, recordDry }: Paths,
    take: RecordedFile,
    policy: OverwritePolicy,
  ): Promise<Recorder | undefined> {
    if (!record && !recordDry) return undefined;
    const recorder = new Recorder(take, recordDry !== undefined);
    const format = { sampleRate: take.sampleRate, encoding: 's24le' } as const;
    const options = { policy, isRecording: true };
    try {
      if (record) recorder.#tuned = await createAudioSink(record, { ...format, channels: take.channels }, options);
      if (recordDry) recorder.#dry = await createAudioSink(recordDry, { ...format, channels: 1 }, options);
      return recorder;
    } catch (error) {
      await recorder.#tuned?.abort();
      throw error;
    }
  }

  private constructor({ sampleRate, channels, latencyFrames }: RecordedFile, hasDry: boolean) {
    this.#channels = channels;
    this.#decoder = new PcmDecoder({ sampleRate, channels: channels + Number(hasDry), encoding: 'f32le' });
    this.#heldBack = new Float32Array(latencyFrames);
  }

  /** Takes what the callback recorded. */
  async write(samples: Float32Array): Promise<void> {
    const block = this.#decoder.push(new Uint8Array(samples.buffer));
    await Promise.all([
      this.#use(this.#tuned, (sink) => sink.write(block.slice(0, this.#channels))),
      this.#use(this.#dry, (sink) => sink.write([this.#delay(block[this.#channels])])),
    ]);
    this.#throwFailures();
  }

  /** One take is saved even if the other cannot be. */
  async finish(lastSamples: Float32Array): Promise<void> {
    await this.write(lastSamples).catch(() => {}); // It is thrown again below.
    await Promise.all([this.#tuned, this.#dry].map((take) => this.#use(take, (sink) => sink.finish())));
    this.#throwFailures();
  }

  async #use(sink: AudioSink | undefined, work: (sink: AudioSink) => Promise<unknown>): Promise<void> {
    if (!sink || this.#failures.has(sink)) return;
    await work(sink).catch((error) => this.#failures.has(sink) || this.#failures.set(sink, error));
  }

  #throwFailures(): void {
    const errors = [...this.#failures.values()];
    if (errors.length > 1) throw new IntonateError('ERR_INTONATE_FILE', errors.map(messageOf).join(' Also, '));
    if (errors.length > 0) throw errors[0];
  }

  #delay(samples: Float32Array): Float32Array {
    const joined = new Float32Array(this.#heldBack.length + samples.length);
    joined.set(this.#heldBack);
    joined.set(samples, this.#heldBack.length);
    this.#heldBack = joined.subarray(samples.length);
    return joined.subarray(0, samples.length);
  }
}
