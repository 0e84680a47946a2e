import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { realpath } from 'node:fs/promises';
import { messageOf } from '../../base/errors.ts';
import { errorCodeOf } from '../bytes/file-error.ts';
import { ffmpegCommand } from './formats.ts';

/** Rejects with the system's error if ffmpeg does not start. */
export async function startFfmpeg(parts: string[]): Promise<ChildProcessWithoutNullStreams> {
  const child = spawn(ffmpegCommand(), ['-nostdin', '-hide_banner', '-nostats', '-loglevel', 'level+info', ...parts], {
    windowsHide: true,
    env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1' },
  });
  await once(child, 'spawn');
  return child;
}

/** Completes "That needs ffmpeg, which …", or is undefined if there is simply none. */
export function whyNotStarted(error: unknown): string | undefined {
  const isMissing = errorCodeOf(error) === 'ENOENT';
  if (!process.env.FFMPEG_PATH) return isMissing ? undefined : `would not start: ${messageOf(error)}`;
  return `${isMissing ? 'is not' : 'would not start'} at FFMPEG_PATH (${ffmpegCommand()})`;
}

/** The prefix keeps a name from being taken for a flag or a protocol, and the list keeps ffmpeg off the network. */
export async function fileInput(path: string): Promise<string[]> {
  // A name such as /dev/fd/3 would mean something else in the child.
  return ['-protocol_whitelist', 'file', '-i', `file:${await realpath(path).catch(() => path)}`];
}
