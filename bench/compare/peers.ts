// Other people's tuners and shifters. None is needed: those that are installed are measured.
import { type Contender, type Job, SEMITONES } from './methods.ts';
import { ask } from './programs.ts';

interface Peer extends Contender {
  job: Job;
  /** The job's speeds are given as ratios to this one's. */
  isYardstick?: boolean;
}

interface Product {
  name: string;
  /** Its name, with the version where it tells one. Undefined if it is not installed. */
  found: string | undefined;
  debianPackages: string;
  peers: Peer[];
}

const FAT1_URI = 'http://gareus.org/oss/lv2/fat1';

/** The quickest correction that it offers, with no bias towards the last note. */
function fat1(name: string, fastMode: 0 | 1): Peer {
  const controls = ['filter:0.02', 'bias:0', `fastmode:${fastMode}`].flatMap((control) => ['-p', control]);
  return {
    name,
    job: 'tune',
    isYardstick: !fastMode,
    showsDelay: true,
    command: (input, output) => ['lv2file', '-i', input, '-o', output, '--ignore-clipping', ...controls, FAT1_URI],
  };
}

const rubberBand = (name: string, job: Job, ...flags: string[]): Peer => ({
  name,
  job,
  command: (input, output) => ['rubberband', '--quiet', '--fine', ...flags, `--pitch=${SEMITONES}`, input, output],
});

const soundTouch = (name: string, job: Job, ...flags: string[]): Peer => ({
  name,
  job,
  isYardstick: true,
  command: (input, output) => ['soundstretch', input, output, `-pitch=${SEMITONES}`, ...flags],
});

const PRODUCTS: Product[] = [
  {
    name: 'fat1',
    found: ask(['lv2file', '--list'])?.includes(FAT1_URI) ? 'fat1' : undefined,
    debianPackages: 'x42-plugins, lv2file',
    peers: [fat1('fat1', 0), fat1('fat1, fast mode', 1)],
  },
  {
    name: 'SoundTouch',
    found: ask(['soundstretch'])
      ?.match(/SoundStretch v(\S+)/)?.[1]
      .replace(/^/, 'SoundTouch '),
    debianPackages: 'soundstretch',
    peers: [soundTouch('SoundTouch, speech', 'voice', '-speech'), soundTouch('SoundTouch', 'mix')],
  },
  {
    name: 'Rubber Band R3',
    // The R3 engine came with version 3.
    found: ask(['rubberband', '--version'])
      ?.match(/^[3-9]\.\S+/)?.[0]
      .replace(/^/, 'Rubber Band '),
    debianPackages: 'rubberband-cli',
    peers: [rubberBand('Rubber Band R3, formants', 'voice', '--formant'), rubberBand('Rubber Band R3', 'mix')],
  },
];

export const peersFor = (job: Job): Peer[] =>
  PRODUCTS.flatMap(({ found, peers }) => (found ? peers.filter((peer) => peer.job === job) : []));

export function describePeers(): string {
  const present = PRODUCTS.flatMap(({ found }) => found ?? []);
  const missing = PRODUCTS.filter(({ found }) => !found).map((p) => `${p.name} (on Debian: ${p.debianPackages})`);
  return `Peers: ${present.join(', ') || 'none'}.${missing.length > 0 ? ` Not installed: ${missing.join(', ')}.` : ''}`;
}
