import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fail, root } from '../lib/project.js';

/** Linux has its own, which must match the system's sound server. The one for macOS holds both processors. */
const LIBRARIES = { win32: 'portaudio_x64.dll', darwin: 'libportaudio.dylib' };

/** Where lib/live/portaudio.ts looks for the copy that a release carries. */
const portAudioOf = ({ platform }) => LIBRARIES[platform] && `prebuilds/portaudio/${LIBRARIES[platform]}`;

/** Takes the target's PortAudio from naudiodon, which npm drops on any machine that cannot compile it. */
export function carryPortAudio(target) {
  if (!portAudioOf(target)) return;
  const source = join(root, 'node_modules/naudiodon/portaudio/bin', LIBRARIES[target.platform]);
  if (!existsSync(source)) {
    fail(
      `${target.name} needs the PortAudio inside naudiodon, which is not installed. ` +
        'Run "npm ci --ignore-scripts", which keeps it without compiling it.',
    );
  }
  mkdirSync(join(root, 'prebuilds/portaudio'), { recursive: true });
  copyFileSync(source, join(root, portAudioOf(target)));
}
