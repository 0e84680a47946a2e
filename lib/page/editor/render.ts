import { readFileSync } from 'node:fs';
import type { Audio } from '../../base/audio.ts';
import { inPackage } from '../../files/host/package-root.ts';
import { withGuide } from '../../job/guide.ts';
import type { Studied } from './backend/study.ts';
import { layOutEditor } from './markup.ts';
import { pack, packingOf } from './model/packing.ts';
import type { Payload } from './model/payload.ts';
import { propose } from './model/proposal.ts';
import { toFile } from './model/saved.ts';

const base64Of = ({ buffer, byteOffset, byteLength }: ArrayBufferView): string =>
  Buffer.from(buffer, byteOffset, byteLength).toString('base64');

/** Decides on a take, so that the page need not when it opens. */
export function preparePayload(
  { job, audio, take }: Studied,
  { facts, flags, backing }: Pick<Payload, 'facts' | 'flags'> & { backing: Audio | undefined },
  warn: (message: string) => void,
): Payload {
  const { edits, midi, engine } = job.options;
  const reference = edits?.referenceHz ? { ...edits, notes: [] } : undefined;
  const { decision, ...proposal } = propose(
    { ...job, guide: [], options: { ...job.options, edits: reference } },
    take,
    warn,
  );
  // A guide's notes open as edits, so that they stay when the key changes.
  const guided = midi && propose(withGuide(job, take.notes), take, () => {}).notes;
  const { firstSeconds, stepSeconds, pitches, levels } = take.curve;
  return {
    facts,
    flags: { ...flags, ...(guided && { anyOctave: undefined }) },
    engine: engine === 'js' ? 'js' : 'auto',
    curve: { firstSeconds, stepSeconds, pitches: base64Of(pitches), levels: base64Of(levels) },
    heard: take.notes,
    proposal,
    decision: { heard: decision.heard, notes: decision.notes },
    edits: guided ? toFile(guided, proposal) : edits?.source,
    isGuided: Boolean(guided),
    alignment: job.backing && { offsetSeconds: job.backing.offsetSeconds, drift: job.backing.drift },
    packings: { take: packingOf(audio), backing: backing && packingOf(backing) },
  };
}

/** The page in parts, since all of it may be too long for one string. */
export function* renderEditor(
  payload: Payload,
  recordings: { take: Audio; backing: Audio | undefined },
): Generator<string> {
  const [script, style] = ['js', 'css'].map((type) => readFileSync(inPackage(`dist/editor.${type}`), 'utf8'));
  yield layOutEditor(payload, { script, style });
  for (const name of ['take', 'backing'] as const) {
    const [audio, packing] = [recordings[name], payload.packings[name]];
    for (const bytes of audio && packing ? pack(audio, packing) : [])
      yield `<script type="text/plain" class="${name}">${base64Of(bytes)}</script>\n`;
  }
  yield '</body>\n</html>\n';
}
