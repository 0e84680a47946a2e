/** Orange and teal stay apart for colour-blind readers. */
export const COLOURS = {
  page: '#0a0c12',
  card: '#141824',
  well: '#0d1017',
  lane: '#171c2a',
  line: '#272e42',
  text: '#eef1f8',
  muted: '#96a0b8',
  note: '#8ea2d8',
  before: '#ff9d5c',
  after: '#4be3c3',
  unsure: '#ff6fb1',
  hand: '#c9a2ff',
};

/** A page copies these over `COLOURS` where the system asks for a light page. */
export const LIGHT_COLOURS: typeof COLOURS = {
  page: '#eef0f5',
  card: '#ffffff',
  well: '#e9ecf3',
  lane: '#fbfcfe',
  line: '#d5dae6',
  text: '#161a26',
  muted: '#545e75',
  note: '#4a6cc9',
  before: '#c9540a',
  after: '#00796b',
  unsure: '#d01a74',
  hand: '#7b3fd6',
};

export const SPECTROGRAM_COLOURS = {
  before: [COLOURS.well, '#2b1738', '#7d2a50', '#d9573f', '#ffad5c', '#fff4d6'],
  after: [COLOURS.well, '#14214a', '#17557f', '#1a9c9c', '#5cebc8', '#f0fff4'],
};

export const FONT = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif';

/** Few listeners hear a held note as out of tune inside this. */
export const IN_TUNE_CENTS = 10;
/** Beyond this a neighbouring semitone is nearer, so the meters stop here. */
export const METER_CENTS = 50;
/** The width of the keyboard and the other lanes' labels. */
export const GUTTER_PIXELS = 48;

/** The same values, for the style sheets. */
export const themeCss = (): string =>
  `${variablesOf(COLOURS)}@media (prefers-color-scheme:light){${variablesOf(LIGHT_COLOURS)}}`;

function variablesOf(colours: typeof COLOURS): string {
  const variables = {
    ...colours,
    font: FONT,
    gutter: `${GUTTER_PIXELS}px`,
    'in-tune-width': `${(100 * IN_TUNE_CENTS) / METER_CENTS}%`,
  };
  const declarations = Object.entries(variables).map(([name, value]) => `--${name}:${value}`);
  return `:root{${declarations.join(';')}}`;
}
