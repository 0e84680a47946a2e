import type { Compiled } from '../../engine/addon.ts';
import { asCore, createClassic } from '../../engine/classic/index.ts';
import type { ClassicCore } from '../../engine/classic/types.ts';
import type { Config, Core, Settings } from '../../engine/core.ts';
import { createCore } from '../../engine/factory.ts';
import { isClassic, tooLittleLatency } from '../../job/traits.ts';
import type { Job } from '../../job/types.ts';

interface Stage {
  core: Core;
  latencyFrames: number;
}

/** Without a compiled engine it runs on the twin. */
export function createStage(job: Job, config: Config, settings: Settings, compiled: Compiled | undefined): Stage {
  const classic = classicFor(job, config, compiled);
  const core = classic ? asCore(classic, settings) : createCore(config, settings, compiled);
  return { core, latencyFrames: (classic ?? config).latencyFrames };
}

/** Undefined unless the job asks for a classic method. */
export function classicFor(job: Job, format: Config, compiled?: Compiled): ClassicCore | undefined {
  const { method, range, smoothing, latency = Infinity } = job.options;
  if (!isClassic(method)) return undefined;
  const classic = createClassic(method, { ...format, range, smoothing, addon: compiled });
  const latencyMs = (1000 * classic.latencyFrames) / format.sampleRate;
  if (latencyMs > latency) throw tooLittleLatency(job, `the method ${method}`, latencyMs);
  return classic;
}
