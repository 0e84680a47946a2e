import { expose } from 'comlink';
import { Backend, type Notice } from './backend.ts';

/** Notices share the port with the answers to calls, so that a tile arrives before the answer that tells of it. */
const notify = (notice: Notice): void => {
  const {
    after = [],
    before = [],
    backing = [],
  } = 'rendered' in notice && 'tile' in notice.rendered ? notice.rendered.tile : {};
  postMessage({ notice }, { transfer: [...after, ...before, ...backing].map(({ buffer }) => buffer) });
};

expose(new Backend(notify));
