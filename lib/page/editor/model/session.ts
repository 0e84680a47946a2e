import { type Choices, markOfTargets } from './choices.ts';
import { type Curve, following, isEdited, laidOver, lookupIn, type Note } from './notes.ts';
import type { Proposal } from './proposal.ts';
import type { Extras } from './saved.ts';
import type { UndoStack } from './undo-stack.ts';

/** All that the user has done, and that undo goes back on. */
export interface State {
  /** Only the notes that have been edited. */
  edits: readonly Note[];
  choices: Choices;
  extras: Extras;
}

export type Changes = Partial<Omit<State, 'edits'> & { notes: readonly Note[] }>;

/** One take as it is being edited: its states, the model's proposals, and which notes are selected. */
export class Session {
  readonly curve: Curve;
  history: UndoStack<State>;
  readonly #proposals = new Map<string, Proposal>();
  #shown: { state?: State; proposal: Proposal; notes: readonly Note[]; followed: WeakSet<Note> };
  /** Notes are known by their starts, which outlast a move, an undo and a change of key. */
  #selected: ReadonlySet<number> = new Set();
  #cursor: number | undefined;

  constructor(curve: Curve, history: UndoStack<State>, choices: Choices, proposal: Proposal) {
    this.curve = curve;
    this.history = history;
    this.#shown = { proposal, notes: [], followed: new WeakSet() };
    this.learn(choices, proposal);
  }

  get state(): State {
    return this.history.now;
  }

  /** Until it has learnt the one for the present choices, the last one stands in. */
  get proposal(): Proposal {
    return this.#show().proposal;
  }

  get needsProposal(): boolean {
    return !this.#proposals.has(markOfTargets(this.state.choices));
  }

  /** The edited notes, and round them what they leave of the proposed ones. */
  get notes(): readonly Note[] {
    return this.#show().notes;
  }

  get selection(): Note[] {
    return this.notes.filter((note) => this.isSelected(note));
  }

  /** The selected note that the arrow keys go on from. */
  get cursor(): Note | undefined {
    const { selection } = this;
    return selection.find(({ start }) => start === this.#cursor) ?? selection.at(-1);
  }

  isSelected({ start }: Note): boolean {
    return this.#selected.has(start);
  }

  select(notes: readonly Note[], cursor = notes.at(-1)): void {
    this.#selected = new Set(notes.map(({ start }) => start));
    this.#cursor = cursor?.start;
  }

  learn(choices: Choices, proposal: Proposal): void {
    this.#proposals.set(markOfTargets(choices), proposal);
    delete this.#shown.state;
  }

  /** Changes with the same `gesture` are one step to undo. */
  change({ notes, ...others }: Changes, gesture?: unknown): void {
    this.history.add({ ...this.state, ...others, ...(notes && { edits: notes.filter(isEdited) }) }, gesture);
  }

  #show(): { proposal: Proposal; notes: readonly Note[] } {
    const [{ state }, last] = [this, this.#shown];
    if (last.state === state) return last;
    const proposal = this.#proposals.get(markOfTargets(state.choices)) ?? last.proposal;
    const followed = proposal === last.proposal ? last.followed : new WeakSet<Note>();
    const lookup = lookupIn(this.curve, proposal.referenceHz);
    const edits = state.edits.map((note) => (followed.has(note) ? note : following(note, proposal.notes, lookup)));
    for (const note of edits) followed.add(note);
    const notes = laidOver(edits, proposal.notes, lookup);
    this.#shown = { state, proposal, notes, followed };
    return this.#shown;
  }
}
