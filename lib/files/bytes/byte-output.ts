import type { Writable } from 'node:stream';
import type { OverwritePolicy } from '../safe/policy.ts';
import { AtomicFile } from './atomic-file.ts';
import { fileError, systemError } from './file-error.ts';

/** Where a sink's bytes go. A write must have settled before the next begins. */
export interface ByteOutput {
  /** Whether `write` takes a position. */
  readonly seekable: boolean;
  write(bytes: Uint8Array, position?: number): Promise<void>;
  /** Makes the room for a header another size. Only an output that can seek has this. */
  moveBody?(from: number, to: number): Promise<void>;
  commit(policy?: OverwritePolicy): Promise<void>;
  /** Keeps what was written under another name, which it returns. */
  salvage?(): Promise<string | undefined>;
  discard(): Promise<void>;
}

export async function openOutput(output: string | Writable, isRecording = false): Promise<ByteOutput> {
  // When standard output is a socket, as it is under a Node parent, it cannot be opened by name.
  if (output === '/dev/stdout') return streamOutput(process.stdout);
  return typeof output === 'string' ? AtomicFile.create(output, '', isRecording) : streamOutput(output);
}

function streamOutput(stream: Writable): ByteOutput {
  // As with `pipeline`, the process's own output stays open.
  const isStdout = 'fd' in stream && stream.fd === 1;
  const name = isStdout ? 'standard output' : 'the output';
  let firstError: unknown;
  stream.on('error', (error) => {
    firstError ??= error;
  });

  function explain(error: unknown): never {
    throw fileError('write', name, firstError ?? stream.errored ?? error);
  }

  return {
    seekable: false,
    write: (bytes) =>
      new Promise<void>((resolve, reject) => {
        // A stream that is destroyed may never call back. To the writer, that is a closed pipe.
        const onClose = () => reject(systemError('EPIPE'));
        if (stream.destroyed) return onClose();
        stream.once('close', onClose);
        stream.write(bytes, (error) => {
          stream.off('close', onClose);
          if (error) reject(error);
          else resolve();
        });
      }).catch(explain),
    async commit() {
      if (isStdout) return;
      const { finished } = await import('node:stream/promises');
      await finished(stream.end(), { readable: false }).catch(explain);
    },
    async discard() {
      if (!isStdout) stream.destroy();
    },
  };
}
