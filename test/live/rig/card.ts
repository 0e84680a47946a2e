// A sound card without hardware: a private PulseAudio server, which PortAudio reaches through ALSA's pulse plugin.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { Program, type Setting, until } from './program.ts';

export const RATE = 48_000;
const FRAME_BYTES = 2 * Float32Array.BYTES_PER_ELEMENT;
const RAW = ['--raw', '--format=float32le', `--rate=${RATE}`];

/** What went into the microphone and what came out of the speaker, frame for frame. */
export interface CardRecording {
  microphone: Float32Array;
  speaker: Float32Array;
}

export const CARD_PACKAGES = 'pulseaudio, pulseaudio-utils, libasound2-plugins and libportaudio2';

export function hasCardPackages(): boolean {
  if (process.platform !== 'linux') return false;
  const hasTools = ['pulseaudio', 'pacat'].every((tool) => spawnSync(tool, ['--version']).status === 0);
  const libraries = spawnSync('/sbin/ldconfig', ['-p'], { encoding: 'utf8' }).stdout ?? '';
  const alsa = /=> (\S+)\/libasound\.so\.2$/m.exec(libraries)?.[1];
  const hasPlugin = existsSync(`${alsa}/alsa-lib/libasound_module_pcm_pulse.so`);
  return hasTools && hasPlugin && libraries.includes('libportaudio.so.2');
}

export class Card {
  readonly #folder = mkdtempSync(join(tmpdir(), 'intonate-card-'));
  readonly #programs: Program[] = [];
  #server: Program | undefined;

  /** Once the card is running and recording. `periodMs` is how often it moves audio. */
  static async start(periodMs = 10): Promise<Card> {
    const card = new Card();
    try {
      await card.#start(periodMs);
      return card;
    } catch (error) {
      await card.close();
      throw error;
    }
  }

  /** For a file that is removed with the card. */
  path(name: string): string {
    return join(this.#folder, name);
  }

  /** The program sees this card and no other, whatever the machine has. */
  run(command: string, args: readonly string[], setting: Setting = {}): Program {
    const env = {
      PULSE_SERVER: `unix:${this.path('socket')}`,
      PULSE_CLIENTCONFIG: this.path('client.conf'),
      PULSE_SINK: 'speaker',
      PULSE_SOURCE: 'microphone',
      ALSA_CONFIG_PATH: this.path('alsa.conf'),
      // PortAudio also looks for JACK, which must find no server and start none.
      JACK_NO_START_SERVER: '1',
      JACK_DEFAULT_SERVER: basename(this.#folder),
      ...setting.env,
    };
    const program = new Program(command, args, { ...setting, env });
    this.#programs.push(program);
    return program;
  }

  /** Replaces the devices that later programs see, in ALSA's configuration language. */
  setDevices(configuration: string): void {
    writeFileSync(this.path('alsa.conf'), configuration);
  }

  /** Resolves when all of it has gone into the microphone. */
  async sing(samples: Float32Array): Promise<void> {
    const path = this.path(`song-${this.#programs.length}.raw`);
    writeFileSync(path, samples);
    await this.run('pacat', [...RAW, '--channels=1', '--device=singer', '--latency-msec=1000', path]).ended;
  }

  /** From now on the microphone hears the speaker, at this gain. */
  async leak(gain: number): Promise<void> {
    for (const command of [
      `load-module module-remap-source source_name=room master=bus.monitor ${side('right')}`,
      `set-source-volume room ${gain.toFixed(3)}`,
      'load-module module-loopback source=room sink=singer latency_msec=60 adjust_time=0',
    ])
      await this.run('pactl', command.split(' ')).ended;
  }

  /** The card's own clock: the frames on its recording. */
  get frames(): number {
    return Math.floor((statSync(this.path('recording.raw'), { throwIfNoEntry: false })?.size ?? 0) / FRAME_BYTES);
  }

  /** Waits by the card's clock. */
  async pass(seconds: number): Promise<void> {
    const end = this.frames + seconds * RATE;
    await until('the card to run on', () => this.frames >= end, seconds);
  }

  recording(fromFrame = 0): CardRecording {
    const bytes = new Uint8Array(readFileSync(this.path('recording.raw')));
    const both = new Float32Array(bytes.buffer, 0, 2 * Math.floor(bytes.length / FRAME_BYTES));
    const length = both.length / 2 - fromFrame;
    const side = (channel: number) => new Float32Array(length).map((_, i) => both[2 * (fromFrame + i) + channel]);
    return { microphone: side(0), speaker: side(1) };
  }

  async unplug(): Promise<void> {
    await this.#server?.kill();
  }

  async close(): Promise<void> {
    await Promise.all(this.#programs.map((program) => program.kill()));
    rmSync(this.#folder, { recursive: true, force: true });
  }

  async #start(periodMs: number): Promise<void> {
    const folder = this.#folder;
    writeFileSync(this.path('server.pa'), serverScript(this.path('socket')));
    writeFileSync(this.path('client.conf'), `autospawn = no\ncookie-file = ${this.path('cookie')}\n`);
    this.setDevices('pcm.!default { type pulse }');
    const flags = ['--daemonize=no', '--use-pid-file=no', '--exit-idle-time=-1', '--realtime=no', '--disable-shm'];
    const homes = { HOME: folder, XDG_CONFIG_HOME: folder, PULSE_RUNTIME_PATH: folder, PULSE_STATE_PATH: folder };
    const env = { ...homes, DBUS_SESSION_BUS_ADDRESS: 'disabled:' };
    this.#server = this.run('pulseaudio', ['-n', '--file', this.path('server.pa'), ...flags], { env });
    await this.#server.until('the sound server to listen', () => existsSync(this.path('socket')));
    // The server moves audio as often as its most demanding client asks, and this one stays to the end.
    const recording = ['--record', '--device=bus.monitor', '--channels=2', `--latency-msec=${periodMs}`];
    const recorder = this.run('pacat', [...RAW, ...recording, this.path('recording.raw')]);
    await recorder.until('the recorder to start', () => this.frames > 0);
  }
}

const side = (name: string) => `channels=1 channel_map=mono master_channel_map=front-${name} remix=no`;

/** The microphone and the speaker are the two sides of one null sink, so that they share a clock exactly. */
function serverScript(socket: string): string {
  return [
    `load-module module-null-sink sink_name=bus rate=${RATE} format=float32le channels=2 norewinds=1`,
    `load-module module-remap-sink sink_name=singer master=bus ${side('left')}`,
    `load-module module-remap-source source_name=microphone master=bus.monitor ${side('left')}`,
    `load-module module-remap-sink sink_name=speaker master=bus ${side('right')}`,
    `load-module module-native-protocol-unix socket=${socket} auth-anonymous=1 auth-cookie-enabled=0`,
    '',
  ].join('\n');
}
