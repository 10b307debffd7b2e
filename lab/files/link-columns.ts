// Finds the header of a table of links, and what each of its columns holds.
import { looksNumeric } from './numbers.js';
import { isComment, splitLine } from './rows.js';
import { excerpt, type Line, type Source } from './source.js';
import { commentedHeader, isRemark, noteTitle, topLines, trySplit, type Start } from './table-top.js';

export const LINK_COLUMNS = [
  ...['from', 'to', 'channel', 'time', 'sent', 'received', 'lost'],
  ...['delivery', 'loss', 'rssi', 'distance', 'skip'],
] as const;

export type LinkColumn = (typeof LINK_COLUMNS)[number];

export interface LinkLayout {
  readonly delimiter: string;
  /** The number of the first line below the header. */
  readonly first: number;
  readonly headings: readonly string[];
  readonly columns: readonly LinkColumn[];
}

const NODE = '(node|mote|station|device|dev|radio)?(id|name|addr|address|mac|eui|eui64|no|index|idx)?';
const FRAMES = '(packets?|pkts?|frames?|messages|msgs?)';
const COUNT = '(count|cnt|total|num|number|nb|no|n|#)(of)?';
const MEAN = '(mean|avg|ave|average|median)';
const LEVEL = '(rssi?|(received)?signal(strength|level)|(rx|received)(power|pwr|level|rssi)|prx|signal|dbm)';
const RATIO = '(ratio|rate|probability|prob)';

const whole = (pattern: string): RegExp => new RegExp(`^(${pattern})$`);
const end = (words: string): RegExp => whole(`(node|id)?(${words})${NODE}`);
/** `tx` alone is a node, and `tx_count` or `frames_tx` a number of frames. */
const counted = (words: string, short: string): RegExp[] => [
  whole(`(${COUNT})?${FRAMES}?(${words})${FRAMES}?(${COUNT})?`),
  whole(`(${COUNT}|${FRAMES}){1,2}(${short})${FRAMES}?|(${short})(${FRAMES}|${COUNT}){1,2}`),
];

/** For each kind of column its headings, best first, without their units. */
const HEADINGS: [LinkColumn, RegExp[]][] = [
  ['from', [end('src|source|sender|from|transmitter'), end('tx'), whole('(node|id)[a1]')]],
  ['to', [end('dst|dest|destination|receiver|to|target'), end('rx|neighbou?r'), whole('(node|id)[b2]')]],
  ['channel', [whole('(channel|chan|ch)(no|nr|num|number|id|index)?')]],
  ['time', [whole('datetime|timestamp'), whole('time|t|ts|elapsed|seconds|epoch|unixtime'), whole('date')]],
  ['sent', counted('sent|transmitted|transmissions|attempts', 'tx')],
  ['received', counted('received|recv|recvd|rcvd|rcv|delivered|successes', 'rx')],
  ['lost', counted('lost|missed|dropped', 'lost')],
  [
    'delivery',
    [whole(`${MEAN}?(pdr|prr|psr|${FRAMES}?(delivery${RATIO}?|(reception|success)${RATIO}))${MEAN}?`)],
  ],
  ['loss', [whole(`per|plr|fer|${FRAMES}loss|${FRAMES}?loss${RATIO}|${FRAMES}error${RATIO}`)]],
  ['rssi', [whole(`${MEAN}${LEVEL}|${LEVEL}(dbm)?${MEAN}`), whole(`${LEVEL}(value)?`)]],
  ['distance', [whole('distance|dist'), whole('d|range|separation')]],
];

const UNIT =
  /(?:[\s_/([,-]+(?:in[\s_])?(dbm|db|mw|[kcm]?m|met(?:er|re)s?|ft|feet|[muµn]?s|secs?|seconds|min|minutes|h|hours|days|utc|percent|pct)|[\s_([]*(%))[)\]]?$|\s*[([]([^()[\]]*)[)\]]$/;

/** A heading in lower case, without its punctuation and apart from its unit. */
export function partsOf(heading: string): { name: string; unit: string } {
  const words = heading
    .normalize('NFKC')
    .replace('μ', 'µ')
    .replace(/([a-z])(?=(Dbm|dBm|Ms|Km|M|S)$)/, '$1_')
    .toLowerCase()
    .replace(/[([](mean|avg|average)[)\]]/, '$1');
  const found = UNIT.exec(words);
  const name = words.slice(0, found?.index).replace(/[\s_.\-/:]/g, '');
  return { name: name.replace(/(?<=.)dbm$/, ''), unit: found?.slice(1).find(Boolean) ?? '' };
}

function columnsOf(headings: readonly string[], tie?: (first: number, second: number) => void): LinkColumn[] {
  const parts = headings.map(partsOf);
  const columns = headings.map((): LinkColumn => 'skip');
  for (const [column, patterns] of HEADINGS) {
    const [best, other] =
      patterns
        .map((pattern) =>
          parts.flatMap(({ name }, i) => (columns[i] === 'skip' && pattern.test(name) ? i : [])),
        )
        .find((found) => found.length > 0) ?? [];
    if (other !== undefined) tie?.(best, other);
    if (best !== undefined) columns[best] = column;
  }
  // Beside a sender and a receiver, these can only count frames.
  for (const [short, column] of [
    ['tx', 'sent'],
    ['rx', 'received'],
  ] as const) {
    const i = parts.findIndex(({ name }) => name === short);
    if (columns[i] === 'skip' && !columns.includes(column)) columns[i] = column;
  }
  return columns.map((column, i) => {
    if (!/^(%|percent|pct)$/.test(parts[i].unit)) return column;
    return column === 'received' ? 'delivery' : column === 'lost' ? 'loss' : column;
  });
}

/** Whether the columns say which link a row is about, and something of how well it works. */
export function areEnough(columns: readonly LinkColumn[]): boolean {
  const has = (column: LinkColumn): boolean => columns.includes(column);
  if (!has('from') || !has('to')) return has('distance') && has('rssi');
  return has('rssi') || has('delivery') || has('loss') || has('received') || (has('lost') && has('sent'));
}

/** `after` is the number of a line that is known to lie above the table. */
export function findLinkLayout(source: Source, after: number, given?: readonly LinkColumn[]): LinkLayout {
  const lines = topLines(source).filter(({ number }) => number > after);
  const { header, line, delimiter } = given ? givenStart(source, lines, given) : namedStart(source, lines);
  for (const above of lines) {
    const cells = splitLine(above.text, delimiter).filter(Boolean);
    if (above.number >= line.number || isRemark(above) || cells.length === 0) continue;
    if (
      cells.length > 1 &&
      cells.filter(looksNumeric).length >= Math.max(2, cells.length - 2) &&
      delimiter !== ' '
    )
      source.fail(
        above.number,
        'There is a row of numbers above the header.',
        'Move it below, or remove it.',
      );
    noteTitle(source, above);
  }
  const headings = header ?? given!.map(() => '');
  const columns =
    given ??
    columnsOf(headings, (first, second) => {
      const problem = `The columns ${excerpt(headings[first])} and ${excerpt(headings[second])} seem to hold the same thing.`;
      source.fail(line.number, problem, 'Rename or remove one, or set the option columns.');
    });
  return { delimiter, headings, columns, first: line.number + (header ? 1 : 0) };
}

type Top = Pick<Start, 'line' | 'delimiter'> & { header?: readonly string[] };

function namedStart(source: Source, lines: readonly Line[]): Top {
  const content = lines.filter(({ text }) => !isComment(text));
  if (content.length === 0)
    source.fail(undefined, 'There is no table.', 'Add a header and a row for each link.');
  const isHeader = (cells: string[]): boolean => areEnough(columnsOf(cells));
  let found: Start | undefined;
  for (const line of content) {
    // A title may have the same words, so the last such line before the data wins.
    if (found && splitLine(line.raw, found.delimiter).some(looksNumeric)) break;
    found = trySplit(line, line.raw, isHeader) ?? found;
  }
  if (found) return { ...found, header: found.cells };

  const [first] = content;
  const named = commentedHeader(lines, first, isHeader);
  const row = named && trySplit(first, first.raw, (cells) => cells.length > 1 && cells.some(looksNumeric));
  if (named && row) return { line: named.line, delimiter: row.delimiter, header: named.cells };
  source.fail(
    first.number,
    `${excerpt(first.text)} is not a header that names a sender, a receiver and an RSSI or a delivery, or else a distance and an RSSI.`,
    'Give the table a header such as src,dst,sent,received,rssi, or set the option columns.',
  );
}

function givenStart(source: Source, lines: readonly Line[], given: readonly LinkColumn[]): Top {
  const numeric = given.flatMap((column, i) => (['from', 'to', 'time', 'skip'].includes(column) ? [] : i));
  const isRow = (cells: string[]): boolean =>
    cells.length > 1 && cells.length <= given.length && numeric.some((i) => looksNumeric(cells[i] ?? ''));
  const content = lines.filter(({ text }) => !isComment(text));
  for (const [i, line] of content.entries()) {
    const start = trySplit(line, line.raw, isRow);
    if (!start) continue;
    const above = i > 0 ? splitLine(content[i - 1].raw, start.delimiter) : [];
    return above.length === given.length ? { ...start, line: content[i - 1], header: above } : start;
  }
  source.fail(undefined, `No row fits the columns ${given.join(',')}.`, 'Name every column, from the left.');
}
