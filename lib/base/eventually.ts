/** A result that is there at once for a small block, and later for a large one. A promise for each would cost more than the work. */
export type Eventually<Value> = Value | Promise<Value>;

export const andThen = <Value, Next>(
  value: Eventually<Value>,
  next: (value: Value) => Eventually<Next>,
): Eventually<Next> => (value instanceof Promise ? value.then(next) : next(value));
