import type { Field } from './tags.ts';

export const UNKNOWN_LANGUAGE = 'XXX';

const pairs = (text: string): [string, string][] =>
  text.split(/\s+/).map((pair) => pair.split('=') as [string, string]);

/** A text frame that is not here goes by its own id. */
export const NAME_OF_FRAME = new Map(
  pairs(`TIT2=TITLE TPE1=ARTIST TALB=ALBUM TPE2=ALBUMARTIST TRCK=TRACKNUMBER TPOS=DISCNUMBER TDRC=DATE TCON=GENRE
  TCOM=COMPOSER TEXT=LYRICIST TPE3=CONDUCTOR TPE4=REMIXER TCOP=COPYRIGHT TPUB=PUBLISHER TSRC=ISRC TBPM=BPM
  TKEY=INITIALKEY TIT1=GROUPING TIT3=SUBTITLE TENC=ENCODEDBY TSSE=ENCODER TLAN=LANGUAGE TMOO=MOOD TMED=MEDIA
  TCMP=COMPILATION TDOR=ORIGINALDATE TSOT=TITLESORT TSOP=ARTISTSORT TSOA=ALBUMSORT COMM=COMMENT USLT=LYRICS`),
);

export const FRAME_OF_NAME = new Map([
  ...[...NAME_OF_FRAME].map(([id, name]): [string, string] => [name, id]),
  // ffmpeg's name for a comment in FLAC and Ogg.
  ['DESCRIPTION', 'COMM'],
]);

/** What ID3v2.4 calls the frames of versions 2.2 and 2.3. */
export const NEWER_ID = new Map(
  pairs(`TT2=TIT2 TP1=TPE1 TAL=TALB TP2=TPE2 TRK=TRCK TPA=TPOS TYE=TDRC TCO=TCON TCM=TCOM TXT=TEXT TP3=TPE3 TP4=TPE4
  TCR=TCOP TPB=TPUB TRC=TSRC TBP=TBPM TKE=TKEY TT1=TIT1 TT3=TIT3 TEN=TENC TSS=TSSE TCP=TCMP TXX=TXXX COM=COMM
  ULT=USLT PIC=APIC TYER=TDRC TORY=TDOR`),
);

/** The genres that ID3v1 numbers, with those that Winamp added. */
export const GENRES = `Blues,Classic Rock,Country,Dance,Disco,Funk,Grunge,Hip-Hop,Jazz,Metal,New Age,Oldies,Other,Pop,
R&B,Rap,Reggae,Rock,Techno,Industrial,Alternative,Ska,Death Metal,Pranks,Soundtrack,Euro-Techno,Ambient,Trip-Hop,Vocal,
Jazz+Funk,Fusion,Trance,Classical,Instrumental,Acid,House,Game,Sound Clip,Gospel,Noise,Alternative Rock,Bass,Soul,Punk,
Space,Meditative,Instrumental Pop,Instrumental Rock,Ethnic,Gothic,Darkwave,Techno-Industrial,Electronic,Pop-Folk,
Eurodance,Dream,Southern Rock,Comedy,Cult,Gangsta,Top 40,Christian Rap,Pop/Funk,Jungle,Native American,Cabaret,New Wave,
Psychedelic,Rave,Showtunes,Trailer,Lo-Fi,Tribal,Acid Punk,Acid Jazz,Polka,Retro,Musical,Rock & Roll,Hard Rock,Folk,
Folk-Rock,National Folk,Swing,Fast Fusion,Bebop,Latin,Revival,Celtic,Bluegrass,Avantgarde,Gothic Rock,Progressive Rock,
Psychedelic Rock,Symphonic Rock,Slow Rock,Big Band,Chorus,Easy Listening,Acoustic,Humour,Speech,Chanson,Opera,
Chamber Music,Sonata,Symphony,Booty Bass,Primus,Porn Groove,Satire,Slow Jam,Club,Tango,Samba,Folklore,Ballad,
Power Ballad,Rhythmic Soul,Freestyle,Duet,Punk Rock,Drum Solo,A Cappella,Euro-House,Dance Hall,Goa,Drum & Bass,
Club-House,Hardcore,Terror,Indie,BritPop,Afro-Punk,Polsk Punk,Beat,Christian Gangsta Rap,Heavy Metal,Black Metal,
Crossover,Contemporary Christian,Christian Rock,Merengue,Salsa,Thrash Metal,Anime,JPop,Synthpop`.split(/,\n?/);

const GENRE_OF_CODE: Record<string, string> = { RX: 'Remix', CR: 'Cover' };

/** The names in "17", "(17)", "(17)Rock" or "(4)(RX)Eurodisco". A number that has none is kept. */
function genresOf(text: string): string[] {
  const [, bracketed, rest] = /^((?:\((?:\d{1,3}|RX|CR)\)){0,16})(.*)$/s.exec(text) as string[];
  const nameOf = (code: string): string | undefined =>
    /^\d+$/.test(code) ? GENRES[Number(code)] : GENRE_OF_CODE[code];
  const own = /^(\d+|RX|CR)$/.test(rest) ? (nameOf(rest) ?? rest) : rest.replace(/^\(\(/, '(').trim();
  // Text after a number is a more exact name for it.
  const codes = (bracketed.match(/\w+/g) ?? []).slice(0, own ? -1 : undefined);
  return [...new Set([...codes.map((code) => nameOf(code) ?? code), own])].filter(Boolean);
}

/** Lyrics have a name in each tagger, and ffmpeg adds their language to its own. */
export function normalised(field: Field): Field[] {
  const [name, value, variant] = field;
  if (name.toUpperCase() === 'GENRE') return genresOf(value).map((genre) => [name, genre]);
  const lyrics = /^(?:USLT|UNSYNCED[ _]?LYRICS|LYRICS(?:-(?:(.*)-)?([a-z]{3}))?)$/is.exec(name);
  if (!lyrics || variant) return [field];
  return [['LYRICS', value, { language: lyrics[2] ?? UNKNOWN_LANGUAGE, description: lyrics[1] ?? '' }]];
}
