// The README's figures are read from the page, so they agree with it even when only some sections were run.

type Row = Record<string, string>;

function rowsIn(page: string, table: string): Row[] {
  const text = page.slice(page.indexOf(`<!-- ${table} -->`), page.indexOf(`<!-- /${table} -->`));
  const [headings = [], , ...rows] = text
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .map((line) => line.split('|').map((cell) => cell.trim()));
  return rows.map((cells) => Object.fromEntries(headings.map((heading, at) => [heading, cells[at]])));
}

/** A few lines on the tables of docs/performance.md. One whose figures are not all there is left out. */
export function headlineOf(page: string): string {
  const figure = (table: string, label: string, column: string, decimals = 0, set = ''): string => {
    const cell = rowsIn(page, table).find(
      (row) => Object.values(row).includes(label) && (row.Takes ?? '').includes(set),
    )?.[column];
    return Number.parseFloat(cell ?? '').toFixed(decimals);
  };
  const right = (options: string) => `${figure('notes', options, 'Right, %')} %`;
  const pop = (options: string) =>
    `${figure('notes', options, 'Right, %', 0, 'pop')} % (${figure('notes', options, 'Takes wrecked', 0, 'pop')} takes wrecked)`;
  const onPitch = (program: string) => `${figure('quality', program, 'On pitch, %')} %`;
  const overPeer = (program: string) => figure('speed', program, 'Over the peer, clock', 1);
  const singers = rowsIn(page, 'notes')[0]?.Takes.includes('synthetic') ? 'synthetic singers' : 'amateurs';
  const lines = [
    `**The right note:** with no options, ${right('no options')} of the notes of ${singers} land on their score, where the nearest note gives ${right('nearest note')}. Live, at 5 ms, it is ${right('--latency 5')}.`,
    `**Singers who hear a band** that the tuner does not: ${pop('no options')} in a file, and ${pop('--latency 5')} live.`,
    `**On pitch:** hard tuning at 22 ms puts ${onPitch('tune hard, 22 ms')} of a voice within 10 cents, where fat1 puts ${onPitch('fat1')}.`,
    `**Speed:** a file is tuned at ${figure('speed', 'tune', 'Clock')} times real time, which is ${overPeer('tune')} times as fast as fat1. A mix is shifted at ${overPeer('shift')} times the speed of SoundTouch.`,
    `**Servers:** one core carries ${figure('streams', 'default, native', 'Streams on one core')} streams.`,
  ];
  return lines
    .filter((line) => !line.includes('NaN'))
    .map((line) => `- ${line}`)
    .join('\n');
}
