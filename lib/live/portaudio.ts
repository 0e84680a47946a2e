import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf } from '../base/errors.ts';
import type { Addon } from '../engine/addon.ts';
import { requireAddon } from '../engine/factory.ts';
import { inPackage, packageRequire } from '../files/host/package-root.ts';
import type { Device, FoundDevice, LiveAddon } from './binding.ts';
import { deviceError } from './choose-device.ts';
import { numberDevices } from './numbering.ts';

interface Platform {
  systemPaths: string[];
  /** Among naudiodon's files, and among a release's. */
  bundledName: string;
  remedy: string;
}

const LINUX: Platform = {
  systemPaths: ['libportaudio.so.2'],
  bundledName: 'libportaudio.so.2',
  remedy: 'Install it, for example with "apt install libportaudio2".',
};

const PLATFORMS: Partial<Record<NodeJS.Platform, Platform>> = {
  darwin: {
    systemPaths: [
      'libportaudio.2.dylib',
      '/opt/homebrew/lib/libportaudio.2.dylib',
      '/usr/local/lib/libportaudio.2.dylib',
    ],
    bundledName: 'libportaudio.dylib',
    remedy: 'Install it with "brew install portaudio".',
  },
  win32: {
    systemPaths: ['portaudio.dll', 'portaudio_x64.dll'],
    bundledName: 'portaudio_x64.dll',
    remedy: 'Put portaudio.dll on the PATH.',
  },
};

/** The addon, with PortAudio loaded into it. `need` completes "… needs PortAudio". */
export function requirePortAudio(need: string): LiveAddon {
  const addon = requireAddon(need) as Addon & LiveAddon;
  const { systemPaths, bundledName, remedy } = PLATFORMS[process.platform] ?? LINUX;
  const chosen = process.env.INTONATE_PORTAUDIO;
  // A release's own copy comes first, because Windows and macOS also look for a bare name in the current folder.
  const usual = () => [inPackage(`prebuilds/portaudio/${bundledName}`), ...systemPaths, ...bundledPaths(bundledName)];
  if (addon.loadPortAudio(chosen ? [chosen] : usual())) return addon;
  if (chosen)
    throw deviceError(`${need} needs PortAudio, and INTONATE_PORTAUDIO names ${chosen}, which did not load as that.`);
  throw deviceError(`${need} needs the PortAudio library, which did not load. ${remedy}`);
}

/** The audio devices that PortAudio can see. */
export const listDevices = (): Device[] => findDevices(requirePortAudio('listing devices')).map(publicPartOf);

export function publicPartOf(device: FoundDevice): Device {
  const { id, name, hostApi, inputChannels, outputChannels, sampleRate, defaultInput, defaultOutput } = device;
  return { id, name, hostApi, inputChannels, outputChannels, sampleRate, defaultInput, defaultOutput };
}

export function findDevices(addon: LiveAddon): FoundDevice[] {
  try {
    return numberDevices(addon.surveyDevices());
  } catch (error) {
    throw deviceError(`PortAudio could not start: ${messageOf(error)}.`, error);
  }
}

/** naudiodon is found but not loaded, because loading it installs a crash handler. */
export function bundledPaths(name: string): string[] {
  try {
    const root = dirname(packageRequire().resolve('naudiodon'));
    // These are there whether or not it compiled. One for another processor merely fails to load.
    const shipped = readdirSync(join(root, 'portaudio')).filter((folder) => folder.startsWith('bin'));
    return [...shipped.map((folder) => join(root, 'portaudio', folder, name)), join(root, 'build', 'Release', name)];
  } catch {
    return [];
  }
}
