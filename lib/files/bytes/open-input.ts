import { open, stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { IntonateError } from '../../base/errors.ts';
import { ByteInput, type ByteSupply } from './byte-input.ts';
import { fileError, systemError } from './file-error.ts';

const READ_BYTES = 2 ** 20;

export type Input = string | Uint8Array | AsyncIterable<Uint8Array>;

export async function openInput(input: Input): Promise<ByteInput> {
  if (typeof input !== 'string') {
    const name = 'fd' in input && input.fd === 0 ? 'standard input' : 'the input';
    return new ByteInput(name, streamSupply(ArrayBuffer.isView(input) ? only(input) : input));
  }
  try {
    return new ByteInput(input, await pathSupply(input));
  } catch (error) {
    throw fileError('read', input, error);
  }
}

async function pathSupply(path: string): Promise<ByteSupply> {
  // When standard input is a socket, as it is under a Node parent, it cannot be opened by name.
  if (path === '/dev/stdin') return streamSupply(process.stdin);
  const stats = await stat(path);
  if (stats.isDirectory()) throw systemError('EISDIR');
  if (stats.isFile()) return fileSupply(path, stats.size);
  return streamSupply(await openSpecialFile(path, stats.isFIFO()));
}

/** The imports are here because each of them adds milliseconds to start-up. */
async function openSpecialFile(path: string, isFifo: boolean): Promise<Readable> {
  const [fs, { Socket }, { promisify }] = await Promise.all([
    import('node:fs'),
    import('node:net'),
    import('node:util'),
  ]);
  if (!isFifo) return fs.createReadStream(path);
  // A plain read of an idle FIFO would block a pool thread, and with it the process's exit. A socket polls instead.
  return new Socket({ fd: await promisify(fs.open)(path, 'r'), writable: false });
}

/** Fills one buffer while the consumer works on the other. */
async function fileSupply(path: string, bytes: number): Promise<ByteSupply> {
  const handle = await open(path, 'r');
  const buffers = [Buffer.allocUnsafeSlow(READ_BYTES), Buffer.allocUnsafeSlow(READ_BYTES)];
  const startRead = () => {
    const read = handle.read(buffers.reverse()[0], 0, READ_BYTES, null);
    read.catch(() => {}); // The failure is reported when the bytes are asked for.
    return read;
  };
  let inFlight = startRead();
  return {
    file: { path, bytes },
    async next() {
      const { buffer, bytesRead } = await inFlight;
      if (bytesRead === 0) return undefined;
      inFlight = startRead();
      return buffer.subarray(0, bytesRead);
    },
    close: () => handle.close(),
  };
}

async function* only(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes;
}

/** Takes a stream of Node's or of the web's, or any other async iterable. */
export function streamSupply(stream: AsyncIterable<unknown> & Partial<Pick<Readable, 'on' | 'destroy'>>): ByteSupply {
  const chunks = stream[Symbol.asyncIterator]();
  stream.on?.('error', () => {}); // The iterator reports it, but listens only from its first use.
  return {
    async next() {
      const { done, value } = await chunks.next();
      if (done) return undefined;
      if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
      throw new IntonateError(
        'ERR_INTONATE_ARGUMENT',
        'the input stream must give bytes, but gave text or objects. Do not set an encoding on it.',
      );
    },
    async close() {
      if (stream.destroy) stream.destroy();
      // It is not waited for, since it queues behind a read that may never end.
      else Promise.resolve(chunks.return?.()).catch(() => {});
    },
  };
}
