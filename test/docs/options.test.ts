// To rewrite the page's tables from the declarations: npx vitest run test/docs --update
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { FILE_OPTIONS } from '../../lib/cli/file-options.ts';

import { helpOf } from '../../lib/cli/flags.ts';
import { inPackage } from '../../lib/files/host/package-root.ts';
import * as declarations from '../../lib/job/declarations.ts';

const TABLES = { ...declarations, FILE_OPTIONS };

function rowOf([name, declaration]) {
  const usage = declaration.libraryOnly
    ? `\`${name}\` (library)`
    : `\`${[declarations.flagOf(name), declaration.value].join(' ').trim()}\``;
  return `| ${usage}${declaration.fixed ? ' †' : ''} | ${helpOf(declaration)} |\n`;
}

it('the tables of options are those of the declarations', async () => {
  const path = inPackage('docs/options.md');
  const page = readFileSync(path, 'utf8').replace(
    /(<!-- (\w+) -->\n).*?(<!-- \/\2 -->)/gs,
    (_, opening, name, closing) =>
      `${opening}| Option | Meaning |\n| --- | --- |\n${Object.entries(TABLES[name]).map(rowOf).join('')}${closing}`,
  );
  const unlisted = Object.keys({ ...TABLES.TUNE_OPTIONS, ...TABLES.SHIFT_OPTIONS }).filter(
    (name) => !page.includes(declarations.flagOf(name)) && !page.includes(`\`${name}\``),
  );
  expect(unlisted).toEqual([]);
  await expect(page).toMatchFileSnapshot(path);
});
