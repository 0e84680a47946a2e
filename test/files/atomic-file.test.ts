import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { describe, expect, it } from 'vitest';
import { AtomicFile, removeUnfinishedFiles, writeFileAtomically } from '../../lib/files/bytes/atomic-file.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();

it('removes unfinished files on demand', async () => {
  mkdirSync(scratch('interrupted'));
  const file = await AtomicFile.create(scratch('interrupted/out.wav'));
  await file.write(Buffer.from('half'));
  expect(readdirSync(scratch('interrupted'))).toEqual([expect.stringMatching(/^\.intonate-.*\.part$/)]);
  removeUnfinishedFiles();
  expect(readdirSync(scratch('interrupted'))).toEqual([]);
  await file.discard();
});

it.each([
  ['absent/out.wav', 'its folder does not exist'],
  ['', 'it is a folder'],
])("names the user's path when it cannot write to %j", async (name, reason) => {
  await expect(writeFileAtomically(scratch(name), 'text')).rejects.toMatchObject({
    code: 'ERR_INTONATE_FILE',
    message: `cannot write ${scratch(name)}: ${reason}.`,
  });
});

describe.skipIf(process.platform === 'win32')('on POSIX', () => {
  it('keeps the permissions of the file that it replaces', async () => {
    writeFileSync(scratch('private'), 'old');
    chmodSync(scratch('private'), 0o640);
    await writeFileAtomically(scratch('private'), 'new');
    expect([readFileSync(scratch('private'), 'utf8'), statSync(scratch('private')).mode & 0o777]).toEqual([
      'new',
      0o640,
    ]);
  });

  it('writes through a link, whether or not its target exists', async () => {
    symlinkSync('target', scratch('link'));
    for (const text of ['first', 'second']) {
      await writeFileAtomically(scratch('link'), text);
      expect([readFileSync(scratch('target'), 'utf8'), lstatSync(scratch('link')).isSymbolicLink()]).toEqual([
        text,
        true,
      ]);
    }
  });

  it('writes into a FIFO and does not replace it', async () => {
    execFileSync('mkfifo', [scratch('fifo')]);
    const [text] = await Promise.all([
      readFile(scratch('fifo'), 'utf8'),
      writeFileAtomically(scratch('fifo'), 'through'),
    ]);
    expect([text, statSync(scratch('fifo')).isFIFO()]).toEqual(['through', true]);
  });
});
