import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { inPackage } from '../../lib/files/host/package-root.ts';
import { Machine } from './machine.ts';
import { url } from './repository.ts';
import { installOn, itWorksOn } from './usage.ts';

describe('a git URL, installed with a compiler', () => {
  const machine = new Machine({ compiler: true });
  installOn(machine, () => [url]);

  it('compiles the addon and the WebAssembly, and leaves nothing else of the build', () => {
    const hasWasm = (path: string) => existsSync(`${path}/prebuilds/wasm32/intonate.wasm`);
    expect(hasWasm(machine.path('node_modules/intonate'))).toBe(hasWasm(inPackage('')));
    const built = readdirSync(machine.path('node_modules/intonate/build'), { recursive: true });
    expect(built).toEqual(['Release', 'Release/intonate.node']);
  });
  itWorksOn(machine, () => 'native');
});
