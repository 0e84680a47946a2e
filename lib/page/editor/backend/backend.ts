import type { Audio } from '../../../base/audio.ts';
import { createPlanes, slicePlanes } from '../../../base/planes.ts';
import { READING_FIELDS, ROW } from '../../../engine/core.ts';
import { WavEncoder } from '../../../files/wav/encoder.ts';
import { BACKING_OPTIONS, flagOf } from '../../../job/declarations.ts';
import { describePart, withGuide } from '../../../job/guide.ts';
import { createJob } from '../../../job/job.ts';
import { overruled, type StoredOptions } from '../../../job/stored-options.ts';
import { wantsWholeTake } from '../../../job/traits.ts';
import type { Backing, Decision, Job } from '../../../job/types.ts';
import type { NotesFile } from '../../../music/notes-file.ts';
import { decide } from '../../../pipeline/analysis/decide.ts';
import type { Take } from '../../../pipeline/analysis/listen.ts';
import { withBacking } from '../../../pipeline/backing/load.ts';
import { BackingPlayer } from '../../../pipeline/backing/player.ts';
import { channelsAfter, Renderer } from '../../../pipeline/run/renderer.ts';
import { configsFor } from '../../../pipeline/settings/configs.ts';
import { settingsFor } from '../../../pipeline/settings/settings.ts';
import { bytesOf } from '../../../web/base64.ts';
import { prepare } from '../../../web/prepare.ts';
import { type Choices, markOfTargets, optionsOf } from '../model/choices.ts';
import type { Note } from '../model/notes.ts';
import { createUnpacker } from '../model/packing.ts';
import { factsOf, type Payload, type TakeFacts } from '../model/payload.ts';
import { type Proposal, propose } from '../model/proposal.ts';
import { type Studied, studyTake } from './study.ts';
import { type Rendered, TileRenderer } from './tile-renderer.ts';

export type Notice = { rendered: Rendered; id: string } | { share: number } | { warning: string };

interface Opened extends Pick<Studied, 'audio' | 'take'> {
  facts: TakeFacts;
  /** Before any bleed was taken out here. */
  original: Audio;
  backing?: { audio: Audio; heard: Backing };
  tiles: TileRenderer;
  proposals: Map<string, Proposal & { decision: Decision }>;
  /** Resolves when all the samples have come, and the backing has been heard. */
  whole: Promise<void>;
}

const PROGRESS_FRAMES = 65_536;
const ignore = (): void => {};

/** All the slow work, on a thread of its own. It holds one take at a time. */
export class Backend {
  readonly #notify: (notice: Notice) => void;
  readonly #warn = (warning: string): void => this.#notify({ warning });
  #command: Pick<Payload, 'flags' | 'engine'> = { flags: {}, engine: 'auto' };
  #unpack: ((name: keyof Payload['packings'], bytes: Uint8Array) => void) | undefined;
  #opened: Opened | undefined;

  constructor(notify: (notice: Notice) => void) {
    this.#notify = notify;
  }

  start(flags: Payload['flags'], engine: Payload['engine']): void {
    this.#command = { flags, engine };
  }

  /** Opens the take that is in the page, whose samples are to follow. Its proposal is for these choices. */
  async openOwn(payload: Omit<Payload, 'curve' | 'heard'>, take: Take, choices: Choices): Promise<void> {
    const { facts, packings, proposal, alignment } = payload;
    await prepare();
    const [own, backing] = [createUnpacker(packings.take), packings.backing && createUnpacker(packings.backing)];
    const opened = await this.#open(facts, own.audio, { audio: own.audio, take });
    const decision = { ...payload.decision, summary: undefined, doubts: [], sung: take.notes, curve: take.curve };
    opened.proposals.set(markOfTargets(choices), { ...proposal, decision });
    opened.whole = new Promise<void>((resolve) => {
      this.#unpack = (name, bytes) => {
        const frames = (name === 'take' ? own : backing)?.add(bytes) ?? 0;
        if (name === 'take') opened.tiles.load(frames);
        if (name === (backing ? 'backing' : 'take') && frames === packings[name]?.frames) resolve();
      };
    }).then(async () => {
      this.#unpack = undefined;
      if (!backing) return;
      // The command has lined it up, and told of what is wrong with it.
      const job = await withBacking(
        this.#jobOf({}, { backing: backing.audio, backingOffset: alignment?.offsetSeconds }),
        ignore,
      );
      if (job.backing) await mixIn(opened, backing.audio, { ...job.backing, ...alignment }, job);
    });
  }

  /** Takes the next chunk of a recording that is in the page. */
  unpack(name: keyof Payload['packings'], base64: string): void {
    this.#unpack?.(name, bytesOf(base64));
  }

  whenWhole(): Promise<void> | undefined {
    return this.#opened?.whole;
  }

  /** Another take is not sung to this one's backing. The last take stays if this fails, or `mustBeVoice` and is a band. */
  async openOther(
    name: string,
    id: string,
    audio: Audio,
    mustBeVoice: boolean,
  ): Promise<{ facts: TakeFacts; take: Take } | undefined> {
    const facts = factsOf(name, audio, id);
    const studied = await this.#study(audio);
    if (mustBeVoice && (studied.fault === 'mixed' || studied.fault === 'unpitched')) return undefined;
    (await this.#open(facts, audio, studied)).tiles.load(facts.frames);
    return { facts, take: studied.take };
  }

  /** Hears the take again, with this backing or none. */
  async setBacking(backing: Audio | undefined): Promise<{ take: Take; bleedDb: number | undefined }> {
    const { facts, original, whole } = this.#now();
    await whole;
    const studied = await this.#study(original, backing);
    const { job, take } = studied;
    const opened = await this.#open(facts, original, studied);
    if (backing && job.backing) await mixIn(opened, backing, job.backing, job);
    else opened.tiles.load(facts.frames);
    return { take, bleedDb: job.backing?.bleed?.levelDb };
  }

  async propose(choices: Choices): Promise<Proposal> {
    const { decision: _, ...proposal } = await this.#proposalFor(choices);
    return proposal;
  }

  /** The notes as a MIDI file would have them, in the singer's octave, and a word on which of its parts that is. */
  async followGuide(choices: Choices, midi: Uint8Array): Promise<{ notes: Note[]; part: string | undefined }> {
    const { take, whole } = this.#now();
    await whole;
    const job = withGuide(this.#jobFor(choices, { midi, edits: undefined, anyOctave: true }), take.notes);
    return { notes: propose(job, take, ignore).notes, part: describePart(job) };
  }

  /** Resolves when the sound at `seconds` has been delivered. The rest follows. */
  async preview(choices: Choices, edits: NotesFile, seconds: number): Promise<void> {
    const { audio, tiles } = this.#now();
    const { decision } = await this.#proposalFor(choices);
    const job = { ...this.#jobFor(choices, { edits }), decision };
    const channels = channelsAfter(job, audio.channelData.length);
    const [config] = configsFor(job, { sampleRate: audio.sampleRate, channels });
    return tiles.use({ config, settings: settingsFor(job, config), engine: job.options.engine }, seconds);
  }

  attendTo(seconds: number): Promise<void> {
    return this.#now().tiles.attendTo(seconds);
  }

  /** The whole take in one run, by the steps of `intonate tune --edits`. */
  async export(choices: Choices, edits: NotesFile, backingLevel: number | undefined): Promise<Blob> {
    const { audio, take, whole, facts } = this.#now();
    await whole;
    const asked = this.#jobFor(choices, { edits, backingLevel });
    const job = wantsWholeTake(asked) ? decide(asked, take, ignore) : asked;
    const format = { sampleRate: audio.sampleRate, channels: channelsAfter(job, audio.channelData.length) };
    const { depth, frames } = facts;
    const wav = new WavEncoder({ ...format, encoding: depth === 'float' ? 'f32le' : `s${depth}le`, frames });
    const parts: Uint8Array[] = [];
    const renderer = new Renderer(job, format, { limits: depth !== 'float', onWarning: this.#warn });
    for await (const block of renderer.renderAll(slicePlanes(audio.channelData, PROGRESS_FRAMES))) {
      parts.push(wav.encode(block));
      this.#notify({ share: (parts.length * PROGRESS_FRAMES) / frames });
    }
    const warning = renderer.limiter?.warning('the export', '--gain');
    if (warning) this.#warn(warning);
    parts.push(wav.end());
    return new Blob([wav.header(), ...parts] as BlobPart[], { type: 'audio/wav' });
  }

  async #study(audio: Audio, backing?: Audio): Promise<Studied> {
    await prepare();
    const onReadings = (rows: Float64Array, count: number): void =>
      this.#notify({ share: (rows[(count - 1) * READING_FIELDS + ROW.frame] ?? 0) / audio.channelData[0].length });
    return studyTake(this.#jobOf({}, { backing }), audio, this.#warn, { onReadings });
  }

  async #open(facts: TakeFacts, original: Audio, { audio, take }: Pick<Studied, 'audio' | 'take'>): Promise<Opened> {
    await this.#opened?.tiles.use(undefined);
    const tiles = new TileRenderer(audio, take, (rendered) => this.#notify({ rendered, id: facts.id }));
    this.#opened = { facts, original, audio, take, tiles, proposals: new Map(), whole: Promise.resolve() };
    return this.#opened;
  }

  #now(): Opened {
    if (!this.#opened) throw new Error('No take is open.');
    return this.#opened;
  }

  /** The backing's level is the player's and the export's to set. */
  #jobOf(choices: Choices, more: StoredOptions): Job {
    const { flags, engine } = this.#command;
    const { referenceHz: reference, ...options } = optionsOf(flags, choices);
    const values = overruled(options, more.backing ? ['backingLevel'] : Object.keys(BACKING_OPTIONS));
    // A guide cannot go with the empty notes that otherwise carry a file's reference.
    const tuned =
      more.midi && !values.keymap
        ? { reference: values.reference ?? reference }
        : { edits: reference && { version: 1, reference, notes: [] } };
    return createJob('tune', { ...values, engine, ...tuned, ...more }, flagOf);
  }

  #jobFor(choices: Choices, more: StoredOptions = {}): Job {
    const { backing } = this.#now();
    return {
      ...this.#jobOf(choices, { backing: backing?.audio, ...more }),
      ...(backing && { backing: backing.heard }),
    };
  }

  async #proposalFor(choices: Choices): Promise<Proposal & { decision: Decision }> {
    const [opened, mark] = [this.#now(), markOfTargets(choices)];
    const known = opened.proposals.get(mark);
    if (known) return known;
    await opened.whole;
    const proposal = propose(
      this.#jobFor(choices),
      opened.take,
      (warning) => opened.proposals.size === 0 && this.#warn(warning),
    );
    opened.proposals.set(mark, proposal);
    return proposal;
  }
}

async function mixIn(opened: Opened, audio: Audio, heard: Backing, { options }: Job): Promise<void> {
  const { sampleRate, frames } = opened.facts;
  const planes = createPlanes(Math.min(2, audio.channelData.length), frames);
  await new BackingPlayer(heard, { sampleRate, channels: planes.length }).addTo(planes, options.gain);
  opened.backing = { audio, heard };
  opened.tiles.load(frames, planes);
}
