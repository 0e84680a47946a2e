// Finds the packets of a format that is nothing but packets, as MP3 and ADTS are, and the damage between them.
import type { Format } from '../../base/audio.ts';
import type { ByteInput } from '../bytes/byte-input.ts';
import { copyOf, latin1 } from '../bytes/bytes.ts';
import { ID3_HEADER_BYTES, ID3V1_BYTES, id3TagBytes } from '../tags/id3.ts';
import { formatChangeError, MAX_DAMAGED_PARTS, tooDamagedError } from './format.ts';
import type { FoundTags } from './found-tags.ts';

const WINDOW_BYTES = 2 ** 14;

export interface PacketHeader extends Format {
  packetBytes: number;
}

export interface PacketSyntax<Header extends PacketHeader = PacketHeader> {
  headerBytes: number;
  parse(bytes: Uint8Array, at: number): Header | undefined;
}

/** Whole packets in a row, and the bytes before them that were none. The last run may be a packet that is cut off. */
interface PacketRun {
  skippedBytes: number;
  bytes: Uint8Array;
  count: number;
}

const isLike = (header: PacketHeader | undefined, model: Format): header is PacketHeader =>
  header?.sampleRate === model.sampleRate && header.channels === model.channels;

/** A sync word turns up by chance, so a header counts only if more like it follow where they should. */
export async function confirmedHeader<Header extends PacketHeader>(
  input: ByteInput,
  { headerBytes, parse }: PacketSyntax<Header>,
  followers = 1,
): Promise<Header | undefined> {
  const first = parse(await input.peek(headerBytes), 0);
  if (!first) return undefined;
  for (let at = first.packetBytes; followers > 0; followers--) {
    const next = parse(await input.peek(at + headerBytes), at);
    if (!isLike(next, first)) return undefined;
    at += next.packetBytes;
  }
  return first;
}

/** Gives each packet as soon as it is whole. Only packets of one format reach a decoder, which may stall on others. */
export async function* packetRuns(
  input: ByteInput,
  syntax: PacketSyntax,
  first: Format,
  tags?: FoundTags,
): AsyncGenerator<PacketRun> {
  const { headerBytes, parse } = syntax;
  for (let skippedBytes = 0, tagCount = 0; ; ) {
    const header = parse(await input.peek(headerBytes), 0);
    if (isLike(header, first) && (skippedBytes === 0 || (await confirmedHeader(input, syntax)))) {
      const ahead = await input.peek(header.packetBytes, WINDOW_BYTES);
      let [end, count] = [0, 0];
      for (
        let next: PacketHeader | undefined = header;
        isLike(next, first) && end + next.packetBytes <= ahead.length;
        count++
      ) {
        end += next.packetBytes;
        next = parse(ahead, end);
      }
      yield { skippedBytes, bytes: ahead.subarray(0, end), count };
      if (count === 0) return;
      [skippedBytes, tagCount] = [0, 0];
      await input.skip(end);
    } else if (header && (await confirmedHeader(input, syntax, 2))) throw formatChangeError(input.name);
    else if (await passTag(input, tags)) {
      if (++tagCount > MAX_DAMAGED_PARTS) throw tooDamagedError(input.name, 'tags');
    } else {
      const ahead = await input.peek(1, WINDOW_BYTES);
      if (ahead.length === 0) return;
      const bytes = nextCandidate(ahead, syntax);
      skippedBytes += bytes;
      await input.skip(bytes);
    }
  }
}

/** Where a packet or a tag may begin, after the first byte. */
function nextCandidate(bytes: Uint8Array, { headerBytes, parse }: PacketSyntax): number {
  let at = 1;
  for (; at + headerBytes <= bytes.length; at++) {
    if (bytes[at] === 0x54 && bytes[at + 1] === 0x41 && bytes[at + 2] === 0x47) break;
    const header = bytes[at] === 0xff && parse(bytes, at);
    const next = header ? at + header.packetBytes : 0;
    if (header && (next + headerBytes > bytes.length || isLike(parse(bytes, next), header))) break;
  }
  return at;
}

async function passTag(input: ByteInput, tags: FoundTags | undefined): Promise<boolean> {
  const start = latin1(await input.peek(3));
  if (start === 'TAG') {
    const tag = await input.peek(ID3V1_BYTES);
    if (tag.length === ID3V1_BYTES && tags && !tags.tags.some(({ kind }) => kind === 'id3v1'))
      tags.add('id3v1', copyOf(tag));
  }
  const bytes = start === 'TAG' ? ID3V1_BYTES : start === 'ID3' && id3TagBytes(await input.peek(ID3_HEADER_BYTES));
  if (bytes) await input.skip(bytes);
  return Boolean(bytes);
}
