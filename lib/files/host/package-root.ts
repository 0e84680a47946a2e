// Finds the installed package. A bundler may have moved this code anywhere, so nothing here lets one follow a path.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { IntonateError } from '../../base/errors.ts';

/** The build writes it in. The sources have none, and are always in their place. */
declare const PACKAGE_VERSION: string | undefined;

/** A CommonJS bundle has no `import.meta`. */
const here = import.meta.url?.startsWith('file:')
  ? fileURLToPath(import.meta.url)
  : typeof __filename === 'string'
    ? __filename
    : process.execPath;

const requireFrom = (path: string): NodeJS.Require => process.getBuiltinModule('node:module').createRequire(path);

function findRoot(): string | undefined {
  if (typeof PACKAGE_VERSION === 'undefined') return join(here, '../../../..');
  const manifests = [
    () => join(here, '../../package.json'),
    () => requireFrom(here).resolve('intonate/package.json'),
    () => requireFrom(process.argv[1]).resolve('intonate/package.json'),
  ];
  for (const find of manifests) {
    try {
      const { name, version } = JSON.parse(readFileSync(find(), 'utf8'));
      if (name === 'intonate' && version === PACKAGE_VERSION) return dirname(find());
    } catch {
      // It is not there.
    }
  }
  return undefined;
}

/** Undefined in a bundle that has no node_modules within reach. */
export const packageRoot = findRoot();

export const isBundled = typeof PACKAGE_VERSION !== 'undefined' && packageRoot !== join(here, '../..');

export const UNBUNDLING =
  'Tell the bundler to leave intonate out, as with --external:intonate or serverExternalPackages, and deploy node_modules/intonate with the bundle.';

export function inPackage(path: string): string {
  if (packageRoot) return join(packageRoot, path);
  throw new IntonateError('ERR_INTONATE_NATIVE', `${path} is not in the bundle. ${UNBUNDLING}`);
}

/** Loads the package's own dependencies. */
export const packageRequire = (): NodeJS.Require => requireFrom(packageRoot ? inPackage('package.json') : here);
