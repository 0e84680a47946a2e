/** Far more steps than anyone retraces. States share their notes, so each is small. */
const MOST_STEPS = 1000;

/** States that can be gone back to. */
export class UndoStack<State> {
  states: readonly State[];
  at: number;
  #gesture: { id: unknown; states: readonly State[]; at: number } | undefined;

  constructor(states: readonly State[], at = 0) {
    [this.states, this.at] = [states, at];
  }

  get now(): State {
    return this.states[this.at];
  }

  /** States that follow each other with the same `gesture`, such as those of a drag, are one step. */
  add(state: State, gesture?: unknown): void {
    if (gesture !== undefined) this.cancel(gesture);
    this.#gesture = { id: gesture, states: this.states, at: this.at };
    this.states = [...this.states.slice(0, this.at + 1), state].slice(-MOST_STEPS - 1);
    this.at = this.states.length - 1;
  }

  /** Leaves things as they were before the gesture, with what could be redone then. */
  cancel(gesture: unknown): void {
    if (this.#gesture && this.#gesture.id === gesture) ({ states: this.states, at: this.at } = this.#gesture);
  }

  /** Takes -1 to undo, and 1 to redo. */
  canGo(steps: number): boolean {
    return this.at + steps in this.states;
  }

  go(steps: number): void {
    if (this.canGo(steps)) this.at += steps;
    this.#gesture = undefined;
  }
}
