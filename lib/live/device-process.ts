// The far end of links/process-link.ts: one process for one naudiodon stream.
import { IntonateError, messageOf } from '../base/errors.ts';
import { capture } from './driver/capture.ts';
import { tell } from './driver/parent.ts';
import { play } from './driver/play.ts';
import type { DeviceRequest } from './links/link.ts';
import { PlaybackSource } from './links/playback-source.ts';
import type { ToDevice } from './links/process-link.ts';

let isLive = false;
const audio = new PlaybackSource(() => tell({ kind: 'wantsMore' }));

function start(request: DeviceRequest): void {
  isLive = request.live;
  (request.direction === 'input' ? capture(request) : play(request, audio)).catch((error) => {
    tell({
      kind: 'error',
      code: error instanceof IntonateError ? error.code : 'ERR_INTONATE_DEVICE',
      message: messageOf(error),
    });
  });
}

process.on('message', ({ message }: { message: ToDevice }) => {
  if (message === null || message instanceof Uint8Array) audio.accept(message, isLive);
  else start(message);
});

// Ctrl-C reaches the whole process group, and what it means is the parent's to decide.
process.on('SIGINT', () => {});
// An ordinary exit would wait for ever on a pending read.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
