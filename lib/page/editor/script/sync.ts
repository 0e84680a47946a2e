// Keeps what is drawn and what is heard in step with the session.
import { semitonesOfReference } from '../../../music/pitch.ts';
import { createNamer } from '../../common/labels.ts';
import { byId } from '../../roll/dom.ts';
import type { Rendered } from '../backend/tile-renderer.ts';
import type { Proposal } from '../model/proposal.ts';
import { toFile } from '../model/saved.ts';
import type { Stretch } from '../sound/player.ts';
import type { Editor, OpenTake } from './editor.ts';
import { tellFault, whileShowing } from './notices.ts';

/** Resolves when the session has the model's proposal for its choices. */
export async function settle({ session, backend }: OpenTake): Promise<void> {
  while (session.needsProposal) {
    const { choices } = session.state;
    session.learn(choices, await whileShowing('Choosing the notes', async () => (await backend).propose(choices)));
  }
}

export function createSync(editor: Editor) {
  let shown: { take: OpenTake; proposal: Proposal } | undefined;
  let wanted: { audition: Stretch | undefined } | undefined;
  let isSending = false;
  const keyboard = (): number => semitonesOfReference(editor.take.session.proposal.referenceHz);

  function showTake(): void {
    const { take, data, contours } = editor;
    const { notes, proposal } = take.session;
    editor.player.setBackingLevel(take.backing?.level ?? 0);
    data.notes = notes.map((note) => ({ ...note, cents: { before: 100 * (note.sung - note.target) } }));
    if (shown?.take === take && shown.proposal === proposal) return;
    const { firstSeconds, stepSeconds, pitches } = take.session.curve;
    const [early, offset] = [Math.round(-firstSeconds / stepSeconds), keyboard()];
    contours.before = pitches.subarray(early).map((pitch) => pitch && pitch - offset);
    if (shown?.take !== take) contours.after = new Float32Array(contours.before.length + 1);
    editor.nameOf = createNamer(proposal.grid.pitches, proposal.grid.name);
    data.scale = proposal.grid.pitches.map((pitch) => ({ pitch, name: editor.nameOf(pitch) }));
    Object.assign(data, { stepSeconds, seconds: take.facts.frames / take.facts.sampleRate });
    shown = { take, proposal };
  }

  /** One request is out at a time, so that a fast drag is heard at its latest place and not at every one. */
  async function sound(audition: Stretch | undefined): Promise<void> {
    wanted = { audition };
    if (isSending) return;
    isSending = true;
    while (wanted) {
      const { take, player, view } = editor;
      try {
        const backend = await take.backend;
        if (take.session.needsProposal) {
          await settle(take);
          showTake();
          editor.redraw();
        }
        if (take !== editor.take) continue;
        const stretch: Stretch | undefined = wanted.audition;
        const { notes, proposal, state } = take.session;
        wanted = undefined;
        const seconds = player.isPlaying() ? player.seconds() : (stretch?.start ?? view.start);
        await backend.preview(state.choices, toFile(notes, proposal), seconds);
        if (stretch && take === editor.take) player.audition(stretch);
      } catch (error) {
        wanted = undefined;
        tellFault(error);
      }
    }
    isSending = false;
  }

  function receive(rendered: Rendered): void {
    if ('share' in rendered) {
      byId('map').style.setProperty('--rendered', `${Math.floor(100 * rendered.share)}%`);
      byId('map').setAttribute('aria-busy', `${rendered.share < 1}`);
      return;
    }
    const { tile, pitches, firstHop } = rendered;
    editor.player.add(tile);
    const { contours, view, take } = editor;
    const offset = keyboard();
    const room = Math.max(0, contours.after.length - firstHop);
    if (room > 0)
      contours.after.set(
        pitches.subarray(0, room).map((pitch) => pitch && pitch - offset),
        firstHop,
      );
    const [start, end] = [tile.start, tile.end].map((frame) => frame / take.facts.sampleRate);
    if (view.within([{ start, end }]).length > 0) editor.redraw();
  }
  return { showTake, sound, receive };
}
