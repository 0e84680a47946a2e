import { cutPlanes } from '../../base/planes.ts';
import { hzOfPitch } from '../../music/pitch.ts';
import type { Core, Settings } from '../core.ts';
import { BinRemap } from './bin-remap.ts';
import { BlockAdapter } from './block-adapter.ts';
import { FixedPoint } from './fixed-point/method.ts';
import { StretchResample } from './stretch-resample.ts';
import type { ClassicConfig, ClassicCore, ClassicMethod, HopMethod } from './types.ts';
import { WaveletPsola } from './wavelet-psola.ts';

const METHODS: Record<ClassicMethod, new (config: ClassicConfig) => HopMethod> = {
  'bin-remap': BinRemap,
  'stretch-resample': StretchResample,
  'wavelet-psola': WaveletPsola,
  'fixed-point': FixedPoint,
};

/** One of the published methods, set to correct fully to its paper's scale. The caller has validated `config`. */
export function createClassic(method: ClassicMethod, config: ClassicConfig): ClassicCore {
  const core = new BlockAdapter(new METHODS[method](config), config.channels);
  core.use({ amount: 1, transpose: 0 });
  return core;
}

/** Puts a paper's method behind the interface of the other engines. */
export function asCore(classic: ClassicCore, settings: Settings): Core {
  const core: Core = {
    use({ notes, amount, transpose }) {
      classic.use({
        notes: notes.length > 0 ? notes.map(({ pitch }) => hzOfPitch(pitch)) : undefined,
        amount,
        transpose,
      });
    },
    process(input, output, start = 0, end = input[0].length) {
      const isWhole = end - start === input[0].length;
      classic.process(isWhole ? input : cutPlanes(input, start, end), isWhole ? output : cutPlanes(output, start, end));
      return end - start;
    },
  };
  core.use(settings);
  return core;
}
