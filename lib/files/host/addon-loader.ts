import { messageOf } from '../../base/errors.ts';
import type { Addon } from '../../engine/addon.ts';
import type { Loader } from '../../engine/factory.ts';
import { pcmKernels } from '../pcm/kernels.ts';
import { packageRequire, packageRoot, UNBUNDLING } from './package-root.ts';

export const addonLoader: Loader<Addon> = {
  remedy: !packageRoot
    ? UNBUNDLING
    : 'To build it, install a C++20 compiler and CMake, then run "npm rebuild intonate" ("npm run build" in a clone).',
  load() {
    if (!packageRoot) throw new Error('a bundle cannot hold it');
    try {
      const addon = packageRequire()('node-gyp-build')(packageRoot);
      pcmKernels.native = addon;
      return addon;
    } catch (cause) {
      const [firstLine] = messageOf(cause).split('\n');
      const isMissing = firstLine.startsWith('No native build');
      throw new Error(isMissing ? `none is built for ${process.platform}-${process.arch}` : firstLine, { cause });
    }
  },
};
