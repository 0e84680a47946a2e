import type { Block } from '../../base/pcm.ts';
import type { ByteInput } from '../bytes/byte-input.ts';
import { copyOf } from '../bytes/bytes.ts';
import type { PcmDecoder } from '../pcm/decoder.ts';
import type { ContainerDecoder } from './container-decoder.ts';
import type { AudioFormat } from './format.ts';
import { ForeignAudioError } from './identify.ts';

export type Warn = (message: string) => void;

/** An input whose header has been read. */
export interface Decoding {
  format: AudioFormat;
  blocks: AsyncIterable<Block>;
  /** Given where the share of the input's bytes that have been read says nothing. */
  progress?(): number | undefined;
  close?(): void;
}

/** Small enough that a block is still in the processor's cache when the engine gets it. */
const SLICE_BYTES = 2 ** 18;
/** What is read before the audio is also copied, in case ffmpeg needs it, so it is read in small steps. */
const HEADER_SLICE_BYTES = 2 ** 12;

export function decodeRaw(input: ByteInput, decoder: PcmDecoder, format: AudioFormat, warn: Warn): Decoding {
  return { format, blocks: pushAll(input, decoder, undefined, warn) };
}

/** Reads up to the audio. If that turns out to be foreign, the input is left as it was found. */
export async function decodeContainer(input: ByteInput, decoder: ContainerDecoder, warn: Warn): Promise<Decoding> {
  const seen: Uint8Array[] = [];
  try {
    for (;;) {
      const bytes = await input.read(HEADER_SLICE_BYTES);
      if (!bytes) throw decoder.missingHeaderError();
      seen.push(copyOf(bytes));
      const first = decoder.push(bytes);
      if (decoder.format) return { format: decoder.format, blocks: pushAll(input, decoder, first, warn) };
    }
  } catch (error) {
    if (error instanceof ForeignAudioError) input.unread(seen);
    throw error;
  }
}

async function* pushAll(
  input: ByteInput,
  decoder: PcmDecoder | ContainerDecoder,
  first: Block | undefined,
  warn: Warn,
): AsyncGenerator<Block> {
  if (first) yield first;
  for (let bytes = await input.read(SLICE_BYTES); bytes; bytes = await input.read(SLICE_BYTES)) {
    const block = decoder.push(bytes);
    if (block) yield block;
  }
  const last = 'flush' in decoder && decoder.flush();
  if (last) yield last;
  const warning = decoder.end();
  if (warning) warn(warning);
}
