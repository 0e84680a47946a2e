import { onTestFinished, vi } from 'vitest';

/** Keeps the process warnings of this test from being printed. The function that it returns lists them. */
export function catchWarnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([message]) => message);
}
