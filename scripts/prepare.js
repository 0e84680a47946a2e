// npm's prepare hook, which runs after an install in a checkout, before packing, and for a git URL.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildJs, buildTypes } from './lib/build-js.js';
import { buildWasm } from './lib/build-wasm.js';
import { note, root } from './lib/project.js';

if (existsSync(join(root, 'node_modules/esbuild'))) {
  buildWasm();
  await buildJs();
  buildTypes();
} else {
  note('the development dependencies are not installed, so dist/ is left as it is. `npm install` builds it.');
}
