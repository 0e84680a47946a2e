// Builds FLAC files bit by bit in BigInt arithmetic, with the features that common encoders never use.
import { createHash } from 'node:crypto';
import { makeCrc } from '../../lib/files/bytes/crc.ts';

const field = (value: number | bigint, bits: number) =>
  bits === 0 ? '' : BigInt.asUintN(bits, BigInt(value)).toString(2).padStart(bits, '0');
const pack = (bits: string) =>
  Buffer.from((bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2)));

type Subframe = (samples: number[], bits: number) => string;

const verbatim: Subframe = (samples, bits) => `00000010${samples.map((x) => field(x, bits)).join('')}`;

/** A linear predictor of 15-bit coefficients. Its residual is Rice coded, or with `escapeBits` stored plainly. */
export const predicted =
  (coefficients: number[], shift: number, escapeBits?: number): Subframe =>
  (samples, bits) => {
    const order = coefficients.length;
    const residual = samples.slice(order).map((sample, i) => {
      const sum = coefficients.reduce((sum, c, tap) => sum + BigInt(c) * BigInt(samples[order + i - 1 - tap]), 0n);
      return BigInt(sample) - (sum >> BigInt(shift));
    });
    const parameter = Math.min(30, bits - 1);
    const rice = (error: bigint) => {
      const folded = error < 0n ? -2n * error - 1n : 2n * error;
      return `${'0'.repeat(Number(folded >> BigInt(parameter)))}1${field(folded, parameter)}`;
    };
    return [
      `01${field(order - 1, 5)}0`,
      ...samples.slice(0, order).map((x) => field(x, bits)),
      `1110${field(shift, 5)}`,
      ...coefficients.map((c) => field(c, 15)),
      '010000',
      escapeBits === undefined ? field(parameter, 5) : `11111${field(escapeBits, 5)}`,
      ...residual.map((error) => (escapeBits === undefined ? rice(error) : field(error, escapeBits))),
    ].join('');
  };

interface Layout {
  bits: number;
  subframe?: Subframe;
  /** One size makes a stream of fixed blocks. */
  sizes?: number[];
  /** Varying sizes without the flag that says so. */
  isOld?: boolean;
  stereo?: 'left-side' | 'side-right' | 'mid-side';
}

/** The header, and then each frame. The rate and the depth stand only in the header. */
export function flacParts(channels: number[][], { bits, subframe = verbatim, sizes = [64], isOld, stereo }: Layout) {
  const length = channels[0].length;
  const width = Math.ceil(bits / 8);
  const md5 = createHash('md5');
  for (let i = 0; i < length; i++)
    for (const samples of channels) md5.update(pack(field(samples[i], 8 * width)).reverse());
  const info = [field(Math.min(...sizes), 16), field(Math.max(...sizes), 16), field(0, 48), field(100_001, 20)];
  info.push(field(channels.length - 1, 3), field(bits - 1, 5), field(length, 36));
  const parts = [Buffer.concat([Buffer.from('fLaC\x80\0\0\x22', 'latin1'), pack(info.join('')), md5.digest()])];

  for (let start = 0, index = 0; start < length; start += sizes[index++ % sizes.length]) {
    const block = channels.map((samples) => samples.slice(start, start + sizes[index % sizes.length]));
    const [left, right] = block;
    const side = () =>
      subframe(
        left.map((x, i) => x - right[i]),
        bits + 1,
      );
    const [assignment, ...subframes] = {
      plain: () => [block.length - 1, ...block.map((samples) => subframe(samples, bits))],
      'left-side': () => [8, subframe(left, bits), side()],
      'side-right': () => [9, side(), subframe(right, bits)],
      'mid-side': () => [
        10,
        subframe(
          left.map((x, i) => Math.floor((x + right[i]) / 2)),
          bits,
        ),
        side(),
      ],
    }[stereo ?? 'plain']();
    const isVariable = sizes.length > 1;
    const header = Buffer.concat([
      pack(`111111111111100${Number(isVariable && !isOld)}01110000${field(assignment as number, 4)}0000`),
      Buffer.from(String.fromCodePoint(isVariable ? start : index)),
      pack(field(left.length - 1, 16)),
    ]);
    const body = Buffer.concat([header, Buffer.of(makeCrc(8, 0x07)(header)), pack(subframes.join(''))]);
    parts.push(Buffer.concat([body, pack(field(makeCrc(16, 0x8005)(body), 16))]));
  }
  return parts;
}
