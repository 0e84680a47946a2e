import { wrap } from 'comlink';
import { asSentence } from '../../common/labels.ts';
import { wireControls } from '../../roll/controls.ts';
import { byId, followTheme } from '../../roll/dom.ts';
import { createFrames } from '../../roll/frames.ts';
import { wireGestures } from '../../roll/gestures.ts';
import { createOverview } from '../../roll/overview.ts';
import { createRoll } from '../../roll/roll.ts';
import { createRuler } from '../../roll/ruler.ts';
import { createView } from '../../roll/view.ts';
import type { Backend, Notice } from '../backend/backend.ts';
import { optionsOf } from '../model/choices.ts';
import type { Payload } from '../model/payload.ts';
import { WorkletPlayer } from '../sound/player.ts';
import { createCommands } from './commands.ts';
import type { Editor } from './editor.ts';
import { saveNotes, wireExport } from './export.ts';
import { wireFiles } from './files.ts';
import { wireInspector } from './inspector.ts';
import { wireKeys } from './keys.ts';
import { showProgress, tell, tellFault } from './notices.ts';
import { wirePointer } from './pointer.ts';
import { tellRestored, wireSettings } from './settings.ts';
import { colourOf, createShapes } from './shapes.ts';
import { createSync } from './sync.ts';
import { createTakes } from './takes.ts';

/** The build writes in the bundle of backend/worker.ts. */
declare const BACKEND_SOURCE: string;

/** A quick note is wide enough to take hold of. */
const PIXELS_PER_SECOND = 140;

const payload: Payload = JSON.parse(byId('data').textContent);
const worker = new Worker(URL.createObjectURL(new Blob([BACKEND_SOURCE], { type: 'text/javascript' })));
const backend = wrap<Backend>(worker);
const takes = createTakes(payload, backend);

worker.addEventListener('error', ({ message }) => tellFault(`The page's worker failed: ${message}`));
const onNotice = (listener: (notice: Notice) => void): void =>
  worker.addEventListener(
    'message',
    ({ data: { notice } }: MessageEvent<{ notice?: Notice }>) => notice && listener(notice),
  );
onNotice((notice) => {
  if ('share' in notice) showProgress(notice.share);
  else if ('warning' in notice) tell(asSentence(notice.warning), true);
});
takes.openFirst().then(startEditor).catch(tellFault);

function startEditor(first: Editor['take']): void {
  const { redraw, start } = createFrames();
  const data: Editor['data'] = { seconds: 1, stepSeconds: 1, scale: [], notes: [] };
  const editor: Editor = {
    data,
    redraw,
    view: createView(data, byId('lanes'), redraw),
    player: new WorkletPlayer(
      redraw,
      (seconds) => void editor.take.backend.then(() => backend.attendTo(seconds), tellFault),
    ),
    contours: { before: new Float32Array(), after: new Float32Array() },
    flags: payload.flags,
    take: first,
    isHeld: false,
    pitchZoom: { factor: 1 },
    nameOf: String,
    options: () => optionsOf(payload.flags, editor.take.session.state.choices),
    selected: () => editor.take.session.cursor,
    landingOf: ({ sung, target, amount, bypass }) => sung + (bypass ? 0 : amount * strength) * (target - sung),
    change(changes, { gesture, audition } = {}) {
      editor.take.session.change(changes, gesture);
      editor.player.hear('after');
      editor.refresh(audition);
      editor.save();
    },
    refresh(audition) {
      strength = editor.options().amount ?? 1;
      void sync.sound(audition);
      sync.showTake();
      redraw();
    },
    save() {
      const { autosave, session, backing } = editor.take;
      const hadFailed = autosave.status === 'failed';
      autosave.save({ history: session.history, backing });
      if (autosave.status === 'failed' && !hadFailed)
        tell('This browser will not keep your edits through a reload. Use “Save notes”.', true);
    },
    /** Nothing is rendered until the player is there to keep it. */
    show(take) {
      const isNew = take === first || take.facts.id !== editor.take.facts.id;
      const playing = editor.player.open(take.facts).catch(tellFault);
      editor.take = { ...take, backend: playing.then(() => take.backend) };
      byId('map').setAttribute('aria-busy', 'true');
      editor.refresh();
      if (!isNew) return;
      editor.view.open(PIXELS_PER_SECOND);
      tellRestored(editor.take);
    },
  };
  let strength = 1;
  const sync = createSync(editor);
  onNotice((notice) => 'rendered' in notice && notice.id === editor.take.facts.id && sync.receive(notice.rendered));

  followTheme(redraw);
  editor.show(first);
  const commands = createCommands(editor);
  const roll = createRoll(editor, createShapes(editor));
  for (const type of ['pointerdown', 'pointerup', 'keydown']) addEventListener(type, () => editor.player.wake(), true);
  wireKeys(editor, commands, () => saveNotes(editor).catch(tellFault));
  wirePointer(editor, commands, roll.yOf);
  wireGestures(editor, true);
  wireFiles(editor, takes);
  wireExport(editor);
  // Another tab has the same take open, and neither may write over what was done in the other.
  addEventListener('storage', ({ key }) => {
    const { autosave, session } = editor.take;
    if (key !== autosave.key) return;
    const work = autosave.read();
    if (!work) return;
    if (work.backing?.id !== editor.take.backing?.id) return location.reload();
    session.history = work.history;
    editor.take.backing &&= work.backing ?? editor.take.backing;
    editor.refresh();
  });
  new ResizeObserver(redraw).observe(byId('lanes'));
  const panels = [wireInspector(editor, commands), wireSettings(editor, takes.own)];
  start(editor, [...panels, createOverview(editor, colourOf), createRuler(editor), roll.draw], [wireControls(editor)]);
  byId('lanes').focus();
}
