// Opens the take that is in the page, or another, and gives it a backing.

import type { Remote } from 'comlink';
import { bytesOf } from '../../../web/base64.ts';
import { decodeAudio } from '../../../web/decode-audio.ts';
import { nextTurn } from '../../../web/host.ts';
import { signed } from '../../common/labels.ts';
import type { Backend } from '../backend/backend.ts';
import { choicesIn } from '../model/choices.ts';
import { withGuided } from '../model/notes.ts';
import { chunksIn } from '../model/packing.ts';
import type { Payload } from '../model/payload.ts';
import { editsIn, extrasOf } from '../model/saved.ts';
import { Session, type State } from '../model/session.ts';
import { Autosave, attempt } from './autosave.ts';
import type { OpenTake } from './editor.ts';
import { showProgress, tell, tellFault, whileShowing } from './notices.ts';
import { findRecording, keepRecording, type Recording } from './recordings.ts';

export type Takes = ReturnType<typeof createTakes>;

const UNEDITED: State = { edits: [], choices: {}, extras: {} };

export function createTakes(payload: Payload, backend: Remote<Backend>) {
  /** The tab remembers another take. A new tab shows the one that the command was given. */
  const openKey = `intonate-edit:open:${payload.facts.id}`;
  void backend.start(payload.flags, payload.engine);

  function openOwn(): OpenTake {
    const { facts, proposal, edits, flags, packings } = payload;
    const [pitches, levels] = [payload.curve.pitches, payload.curve.levels].map(
      (text) => new Float32Array(bytesOf(text).buffer),
    );
    const curve = { ...payload.curve, pitches, levels, confidences: new Float32Array() };
    const first = edits
      ? {
          edits: editsIn(edits, proposal, curve),
          choices: payload.isGuided ? {} : choicesIn(edits, Object.keys(flags)),
          extras: extrasOf(edits),
        }
      : UNEDITED;
    const autosave = new Autosave(facts.id, { ...flags, ...(packings.backing && { backing: packings.backing }) });
    const over = (now: State): State =>
      payload.isGuided ? { ...now, edits: withGuided(now.edits, first.edits) } : first;
    const { history, backing } = autosave.restore(UNEDITED, edits && { file: edits, over });
    const level = flags.backingLevel as number | undefined;
    const given = packings.backing && { level: level ?? 0, isExported: level !== undefined };
    const { curve: _, heard, ...rest } = payload;
    const take = { sampleRate: facts.sampleRate, curve, notes: heard };
    const opening = backend.openOwn(rest, take, first.choices).then(() => backend);
    whileShowing('Loading the sound', async () => {
      await sendSamples(packings, await opening);
      await backend.whenWhole();
    }).catch(tellFault);
    const session = new Session(curve, history, first.choices, proposal);
    return {
      facts,
      session,
      autosave,
      backing: given || backing?.id ? (backing ?? given) : undefined,
      backend: opening,
    };
  }

  /** Undefined if it `mustBeVoice` and sounds like a band. */
  function openOther(recording: Recording, mustBeVoice: boolean): Promise<OpenTake | undefined> {
    const { name, id } = recording;
    return whileShowing(`Listening to ${name}`, async () => {
      await backend.whenWhole();
      const opened = await backend.openOther(name, id, await decode(recording), mustBeVoice);
      if (!opened) return undefined;
      const autosave = new Autosave(id, payload.flags);
      const { history, backing } = autosave.restore(UNEDITED);
      const session = new Session(opened.take.curve, history, {}, await backend.propose({}));
      if (await keep(recording)) attempt(() => sessionStorage.setItem(openKey, id));
      const mix = backing?.id ? backing : undefined;
      return withStoredBacking({
        facts: opened.facts,
        session,
        autosave,
        backing: mix,
        backend: Promise.resolve(backend),
      });
    });
  }

  /** The same take and work, with this backing or none. */
  function withBacking(open: OpenTake, recording: Recording | undefined): Promise<OpenTake> {
    return whileShowing(`Listening to ${(recording ?? open.facts).name}`, async () => {
      await open.backend;
      const { take, bleedDb } = await backend.setBacking(recording && (await decode(recording)));
      const { choices } = open.session.state;
      const session = new Session(take.curve, open.session.history, choices, await backend.propose(choices));
      if (bleedDb !== undefined)
        tell(
          `The backing is in the take, at ${signed(bleedDb)} dB${payload.flags.keepBleed ? '' : ', and was taken out'}.`,
        );
      if (recording) await keep(recording);
      return {
        ...open,
        session,
        backing: recording && { level: 0, isExported: false, ...open.backing, id: recording.id },
      };
    });
  }

  async function withStoredBacking(open: OpenTake): Promise<OpenTake> {
    if (!open.backing?.id) return open;
    const recording = await findRecording(open.backing.id);
    if (!recording) tell('The browser no longer has the backing that was added here. Add it again.', true);
    return withBacking(open, recording);
  }

  return {
    own: payload.facts,
    openOther,
    withBacking,

    async openFirst(): Promise<OpenTake> {
      const id = attempt(() => sessionStorage.getItem(openKey));
      const recording = id && (await findRecording(id));
      return (recording && (await openOther(recording, false).catch(tellFault))) || withStoredBacking(openOwn());
    },

    /** Its samples are read from the page as that loads. */
    returnToOwn(): void {
      attempt(() => sessionStorage.removeItem(openKey));
      location.reload();
    },
  };
}

async function keep(recording: Recording): Promise<boolean> {
  const isKept = await keepRecording(recording);
  if (!isKept) tell(`This browser will not keep ${recording.name}, so open it again after a reload.`, true);
  return isKept;
}

const decode = async ({ bytes, name }: Recording) =>
  decodeAudio(new Uint8Array(await bytes.arrayBuffer()), name).catch((error) => {
    throw error.code === 'ERR_INTONATE_FORMAT'
      ? new Error(`${error.message} "intonate edit" reads more formats.`)
      : error;
  });

/** Each chunk goes to the backend as soon as the browser has read past it, and leaves the page. */
async function sendSamples(packings: Payload['packings'], backend: Remote<Backend>): Promise<void> {
  const total = chunksIn(packings.take) + (packings.backing ? chunksIn(packings.backing) : 0);
  for (let sent = 0; sent < total; ) {
    const chunk = document.querySelector('script.take, script.backing');
    if (!chunk?.nextSibling) {
      if (document.readyState !== 'loading')
        throw new Error('This page is cut short, and has lost its sound. Make it again.');
      await new Promise((resolve) => setTimeout(resolve));
      continue;
    }
    const name = chunk.className as 'take' | 'backing';
    void backend.unpack(name, chunk.textContent);
    chunk.remove();
    showProgress(++sent / total);
    await nextTurn();
  }
}
