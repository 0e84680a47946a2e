import { createTunerNode } from 'intonate/web';

const node = await createTunerNode(new AudioContext(), { key: 'A minor', channels: 1 });
node.addEventListener('pitch', ({ detail }) => detail.hz.toFixed());
export const next: AudioNode = node.connect(node.context.destination);

// @ts-expect-error: it cannot change
node.set({ latency: 5 });
// @ts-expect-error: a page has none of Node's globals
Buffer.alloc(1);
