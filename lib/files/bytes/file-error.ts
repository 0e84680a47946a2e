import { IntonateError, messageOf } from '../../base/errors.ts';

const REASONS: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of its path is not a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would be larger than the file system allows',
  EROFS: 'the file system is read-only',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
  EMFILE: 'too many files are open',
  EBUSY: 'another program is using it',
  EIO: 'the device reported an error',
};

export function errorCodeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/**
 * Words a failed system call for the user. Other errors pass unchanged, and so does EPIPE, which a caller will want to
 * recognise and keep quiet about.
 */
export function fileError(action: 'read' | 'write', name: string, error: unknown): unknown {
  const code = errorCodeOf(error);
  if (!code || code === 'EPIPE' || !/^E[A-Z]+$/.test(code)) return error;
  const missing = action === 'read' ? 'there is no such file' : 'its folder does not exist';
  const reason = code === 'ENOENT' ? missing : (REASONS[code] ?? messageOf(error));
  return new IntonateError('ERR_INTONATE_FILE', `cannot ${action} ${name}: ${reason}.`, { cause: error });
}

/** The error that the system would give, for a case that is caught before it gets that far. */
export function systemError(code: string): Error {
  return Object.assign(new Error(code), { code });
}
