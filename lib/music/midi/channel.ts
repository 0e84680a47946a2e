const [NOTE_OFF, NOTE_ON, CONTROL, PROGRAM] = [0x8, 0x9, 0xb, 0xc];
const ALL_SOUND_OFF = 120;
/** The changes of mode that follow this controller end every note too. */
const ALL_NOTES_OFF = 123;

interface TickedNote {
  startTick: number;
  endTick: number;
  pitch: number;
}

/** Pairs the starts and ends of the notes on one channel of one track. */
export class MidiChannel {
  /** In order of their starts. */
  readonly notes: TickedNote[] = [];
  name: string | undefined;
  /** The General MIDI instrument of its first note, from 0. */
  program: number | undefined;
  /** The last note of each pitch, and how many ends it may still get. */
  readonly #keys = new Map<number, { note: TickedNote; endsDue: number }>();

  take(tick: number, status: number, first: number, second: number): void {
    const type = status >> 4;
    if (type === NOTE_ON && second > 0) this.#press(tick, first);
    else if (type === NOTE_ON || type === NOTE_OFF) this.#release(tick, first);
    else if (type === PROGRAM && this.notes.length === 0) this.program = first;
    else if (type === CONTROL && (first === ALL_SOUND_OFF || first >= ALL_NOTES_OFF)) this.releaseAll(tick);
  }

  releaseAll(tick: number): void {
    if (this.#keys.size === 0) return;
    for (const { note } of this.#keys.values()) note.endTick = Math.min(note.endTick, tick);
    this.#keys.clear();
  }

  /** A key that is down already is struck again: that may be a repeated note played legato, or a doubled event. */
  #press(tick: number, pitch: number): void {
    if (pitch > 127) return;
    const last = this.#keys.get(pitch);
    const isDown = last?.note.endTick === Infinity;
    if (isDown) last.note.endTick = tick;
    const note = { startTick: tick, endTick: Infinity, pitch };
    this.notes.push(note);
    this.#keys.set(pitch, { note, endsDue: isDown ? last.endsDue + 1 : 1 });
  }

  /** The first end stops the note. If the key was struck twice and a second end does come, the note lasts until then. */
  #release(tick: number, pitch: number): void {
    const key = this.#keys.get(pitch);
    if (!key) return;
    key.note.endTick = tick;
    if (--key.endsDue === 0) this.#keys.delete(pitch);
  }
}
