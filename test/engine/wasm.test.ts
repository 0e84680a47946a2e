import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { loadWasm } from '../../lib/engine/factory.ts';
import { fromModule } from '../../lib/engine/wasm/wasm.ts';
import { inPackage } from '../../lib/files/host/package-root.ts';
import { Engine } from '../../lib/index.ts';
import { createJob } from '../../lib/job/job.ts';
import { configsFor } from '../../lib/pipeline/settings/configs.ts';
import { NEUTRAL } from '../../lib/pipeline/settings/settings.ts';
import { hasWasm, inBlocks } from '../support/engines.ts';
import { A3, note, sameSamples } from '../support/signals.ts';

const [config] = configsFor(createJob('tune', {}), { sampleRate: 48_000, channels: 2 });

describe.runIf(hasWasm)('the WebAssembly', () => {
  /** A module of its own, and the size of the memory that it is using. */
  function watched() {
    const memories = [];
    const { Instance } = WebAssembly;
    vi.stubGlobal('WebAssembly', {
      Module: WebAssembly.Module,
      Instance: class extends Instance {
        constructor(module, imports) {
          super(module, imports);
          memories.push(this.exports.memory);
        }
      },
    });
    const wasm = fromModule(new WebAssembly.Module(readFileSync(inPackage('prebuilds/wasm32/intonate.wasm'))));
    return { create: () => new wasm.Engine(config, NEUTRAL), bytes: () => memories.at(-1).buffer.byteLength };
  }

  it("reuses a closed engine's memory, and lets a large memory go with its last engine", ({ onTestFinished }) => {
    onTestFinished(() => void vi.unstubAllGlobals());
    const { create, bytes } = watched();
    const kept = create();
    create().close();
    const settled = bytes();
    for (let count = 0; count < 100; count++) create().close();
    expect(bytes()).toBe(settled);
    const many = Array.from({ length: 100 }, create);
    expect(bytes()).toBeGreaterThan(10 * settled);
    for (const engine of [...many, kept]) engine.close();
    expect(bytes()).toBeLessThan(settled);
  });

  it('keeps an engine whole while others make the memory grow', () => {
    const [audio, options] = [note(A3 + 0.3, 0.5), { engine: 'wasm', latency: 22 }];
    const others = [];
    const crowded = inBlocks(audio, options, 1024, () => others.push(new Engine({ ...options, sampleRate: 192_000 })));
    for (const other of others) other.close();
    expect(sameSamples(crowded, inBlocks(audio, options))).toBe(true);
  });

  it('refuses what the addon refuses, and goes on', () => {
    const { Engine: Core } = loadWasm();
    expect(() => new Core({ ...config, channels: 99 }, NEUTRAL)).toThrow('channels is out of range');
    expect(() => new Core({ ...config, sampleRate: Number.NaN }, NEUTRAL)).toThrow('sampleRate is out of range');
    const core = new Core(config, NEUTRAL);
    expect(() => core.use({ ...NEUTRAL, amount: Number.NaN })).toThrow('amount is out of range');
    expect(() => core.use({ ...NEUTRAL, model: { ...NEUTRAL.model, keyboard: 99 } })).toThrow(
      'keyboard is out of range',
    );
    const planes = [new Float32Array(64), new Float32Array(64)];
    expect(core.process(planes, planes)).toBe(64);
    core.close();
    core.close();
    expect(() => core.process(planes, planes)).toThrow('closed');
  });
});
