import { type Audio, sourceOf } from '../../../base/audio.ts';
import { createPlanes, slicePlanes } from '../../../base/planes.ts';
import { WavEncoder } from '../../../files/wav/encoder.ts';
import { changeJob } from '../../../job/job.ts';
import { wantsWholeTake } from '../../../job/traits.ts';
import type { Decision, Job, Options } from '../../../job/types.ts';
import type { NotesFile } from '../../../music/notes-file.ts';
import { decide } from '../../../pipeline/analysis/decide.ts';
import { hearTake, type Take } from '../../../pipeline/analysis/listen.ts';
import { withBacking } from '../../../pipeline/backing/load.ts';
import { BackingPlayer } from '../../../pipeline/backing/player.ts';
import { channelsAfter, Renderer } from '../../../pipeline/run/renderer.ts';
import { configsFor } from '../../../pipeline/settings/configs.ts';
import { settingsFor } from '../../../pipeline/settings/settings.ts';
import { bytesOf } from '../../../web/base64.ts';
import { prepare } from '../../../web/prepare.ts';
import { createUnpacker, depthOf } from '../model/packing.ts';
import { type Choices, type Proposal, propose, withChoices } from '../model/proposal.ts';
import { factsOf, type Sheet, type TakeFacts } from '../model/sheet.ts';
import { Preview, type Rendered } from './preview.ts';

export type Notice = { rendered: Rendered; id: string } | { share: number } | { warning: string };

interface Opened {
  job: Job;
  audio: Audio;
  take: Take;
  preview: Preview;
  proposals: Map<string, Proposal & { decision: Decision }>;
  /** Resolves when all the samples have come, and the backing has been heard. */
  whole: Promise<void>;
}

const PROGRESS_FRAMES = 65_536;

/** All the slow work, on a thread of its own. It holds one take at a time. */
export class Studio {
  readonly #notify: (notice: Notice) => void;
  readonly #warn = (warning: string): void => this.#notify({ warning });
  #unpack: ((name: keyof Sheet['packings'], bytes: Uint8Array) => void) | undefined;
  #opened: Opened | undefined;

  constructor(notify: (notice: Notice) => void) {
    this.#notify = notify;
  }

  /** Opens the take that is in the page, whose samples are to follow. */
  async openOwn(
    { facts, options, packings, proposal, decision, edits }: Omit<Sheet, 'curve' | 'heard'>,
    take: Take,
  ): Promise<void> {
    await prepare();
    const [own, backing] = [createUnpacker(packings.take), packings.backing && createUnpacker(packings.backing)];
    const opened = await this.#open(facts.id, jobOf(options), own.audio, take);
    const first = {
      ...proposal,
      decision: {
        ...decision,
        summary: undefined,
        doubts: proposal.doubts,
        sung: take.notes,
        pitches: take.curve.pitches,
      },
    };
    opened.proposals.set(markOf({ referenceHz: edits?.reference }), first);
    opened.whole = new Promise<void>((resolve) => {
      this.#unpack = (name, bytes) => {
        const frames = (name === 'take' ? own : backing)?.add(bytes) ?? 0;
        if (name === 'take') opened.preview.load(frames);
        if (name === (backing ? 'backing' : 'take') && frames === packings[name]?.frames) resolve();
      };
    }).then(() => {
      this.#unpack = undefined;
      return backing && addBacking(opened, backing.audio);
    });
  }

  /** Takes the next chunk of a recording that is in the page. */
  unpack(name: keyof Sheet['packings'], base64: string): void {
    this.#unpack?.(name, bytesOf(base64));
  }

  whenWhole(): Promise<void> {
    return this.#now().whole;
  }

  /** Another take is not sung to this one's backing. If it fails, the last take stays. */
  async openOther(name: string, id: string, options: Options, audio: Audio): Promise<{ facts: TakeFacts; take: Take }> {
    const facts = factsOf(name, audio, id);
    const job = jobOf(options);
    await prepare();
    const take = await hearTake({ ...sourceOf(audio), blocks: this.#withProgress(audio) }, job);
    (await this.#open(facts.id, job, audio, take)).preview.load(facts.frames);
    return { facts, take };
  }

  async propose(choices: Choices): Promise<Proposal> {
    const { notes, referenceHz, grid, doubts } = await this.#proposalFor(choices);
    return { notes, referenceHz, grid, doubts };
  }

  /** Resolves when the sound at `seconds` has been delivered. The rest follows. */
  async preview(choices: Choices, edits: NotesFile, seconds: number): Promise<void> {
    const { audio, preview } = this.#now();
    const { decision } = await this.#proposalFor(choices);
    const job = { ...this.#jobFor(choices, edits), decision };
    const channels = channelsAfter({ ...job, backing: undefined }, audio.channelData.length);
    const [config] = configsFor(job, { sampleRate: audio.sampleRate, channels });
    return preview.use({ config, settings: settingsFor(job, config), engine: job.options.engine }, seconds);
  }

  attendTo(seconds: number): Promise<void> {
    return this.#now().preview.attendTo(seconds);
  }

  /** The whole take in one run, by the steps of `intonate tune --edits`. */
  async export(choices: Choices, edits: NotesFile, backingLevel: number | undefined): Promise<Blob> {
    const { audio, take, whole } = this.#now();
    await whole;
    const edited = this.#jobFor(choices, edits);
    const asked = { ...edited, options: { ...edited.options, backingLevel } };
    const job = wantsWholeTake(asked) ? decide(asked, take, () => {}) : asked;
    const format = { sampleRate: audio.sampleRate, channels: channelsAfter(job, audio.channelData.length) };
    const depth = depthOf(audio);
    const encoding = depth === 'float' ? 'f32le' : (`s${depth}le` as const);
    const wav = new WavEncoder({ ...format, encoding, frames: audio.channelData[0].length });
    const parts: Uint8Array[] = [];
    const renderer = new Renderer(job, format, { limits: depth !== 'float', onWarning: this.#warn });
    for await (const block of renderer.renderAll(this.#withProgress(audio))) parts.push(wav.encode(block));
    const warning = renderer.limiter?.warning('the export', '--gain');
    if (warning) this.#warn(warning);
    parts.push(wav.end());
    return new Blob([wav.header(), ...parts] as BlobPart[], { type: 'audio/wav' });
  }

  async #open(id: string, job: Job, audio: Audio, take: Take): Promise<Opened> {
    await this.#opened?.preview.use(undefined);
    const preview = new Preview(audio, take, (rendered) => this.#notify({ rendered, id }));
    this.#opened = { job, audio, take, preview, proposals: new Map(), whole: Promise.resolve() };
    return this.#opened;
  }

  #now(): Opened {
    if (!this.#opened) throw new Error('No take is open.');
    return this.#opened;
  }

  #jobFor(choices: Choices, edits: NotesFile): Job {
    return changeJob(withChoices(this.#now().job, choices), { edits });
  }

  async #proposalFor({ key, referenceHz }: Choices): Promise<Proposal & { decision: Decision }> {
    const [opened, mark] = [this.#now(), markOf({ key, referenceHz })];
    const known = opened.proposals.get(mark);
    if (known) return known;
    await opened.whole;
    const proposal = propose(withChoices(opened.job, { key, referenceHz }), opened.take, () => {});
    opened.proposals.set(mark, proposal);
    return proposal;
  }

  *#withProgress({ channelData }: Audio): Generator<Float32Array[]> {
    let frames = 0;
    for (const block of slicePlanes(channelData, PROGRESS_FRAMES)) {
      this.#notify({ share: frames / channelData[0].length });
      yield block;
      frames += PROGRESS_FRAMES;
    }
  }
}

/** The backing's level is the player's and the export's to set. */
const jobOf = (options: Options): Job => ({
  task: 'tune',
  options: { ...options, backingLevel: undefined },
  guide: [],
  spell: (name) => name,
});

const markOf = ({ key, referenceHz }: Choices): string => JSON.stringify([key, referenceHz]);

async function addBacking(opened: Opened, backing: Audio): Promise<void> {
  const { sampleRate, channelData } = opened.audio;
  // The command has told of what is wrong with it.
  const job = await withBacking(jobOf({ ...opened.job.options, backing }), () => {});
  const planes = createPlanes(Math.min(2, backing.channelData.length), channelData[0].length);
  if (job.backing)
    await new BackingPlayer(job.backing, { sampleRate, channels: planes.length }).addTo(planes, job.options.gain);
  opened.job = job;
  opened.preview.load(channelData[0].length, planes);
}
