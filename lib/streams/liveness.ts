// Audio that is being sung at this moment wants the least delay, and would rather skip than fall behind. A microphone
// is marked so, and the mark follows its audio down every pipe.
const origins = new WeakMap<object, object>();

export const isLive = (stream: object): boolean => origins.has(stream);

/** The microphone that a live stream comes from. */
export const originOf = (stream: object): object | undefined => origins.get(stream);

export function markLive(stream: object, origin = stream): void {
  if (isLive(stream)) return;
  origins.set(stream, origin);
  if (!('pipe' in stream) || typeof stream.pipe !== 'function') return;
  // A stream tells its destination of a pipe, but has no event of its own for one.
  const { pipe } = stream;
  Reflect.defineProperty(stream, 'pipe', {
    configurable: true,
    writable: true,
    value(next: object, ...rest: unknown[]) {
      markLive(next, origin);
      return pipe.call(this, next, ...rest);
    },
  });
}
