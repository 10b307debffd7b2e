// Reads the cells of a table of links, in the units that its headings give.
import { partsOf, type LinkColumn, type LinkLayout } from './link-columns.js';
import { decimalMark, localNumber, notANumber, plainNumber, type Cell, type DecimalMark } from './numbers.js';
import { eachRow, withoutComment, type Row } from './rows.js';
import { excerpt, type Source } from './source.js';
import { secondsOf } from './timestamps.js';

const NO_VALUE = /^(|[-–—?.]|na|n\/a|#n\/a|#div\/0!|nan|null|none|nil|[-−]inf(inity)?|\\n)$/i;
const THOUSANDS = /^[1-9]\d{0,2}([.,]\d{3})+$/;
const COUNTS: readonly LinkColumn[] = ['sent', 'received', 'lost'];
const PERCENT = { '%': 0.01, percent: 0.01, pct: 0.01, '0-1': 1 };

/** What each unit is multiplied by. */
const UNITS: Partial<Record<LinkColumn, Record<string, number>>> = {
  rssi: { dbm: 1, db: 1 },
  distance: {
    m: 1,
    meter: 1,
    meters: 1,
    metre: 1,
    metres: 1,
    km: 1e3,
    cm: 0.01,
    mm: 1e-3,
    ft: 0.3048,
    feet: 0.3048,
  },
  time: {
    s: 1,
    sec: 1,
    secs: 1,
    seconds: 1,
    utc: 1,
    ms: 1e-3,
    us: 1e-6,
    µs: 1e-6,
    ns: 1e-9,
    min: 60,
    minutes: 60,
    h: 3600,
    hours: 3600,
    days: 86400,
  },
  delivery: PERCENT,
  loss: PERCENT,
};

export class LinkCells {
  /** The columns whose unit the file has stated. */
  readonly stated = new Set<LinkColumn>();
  /** Whether any time was a date. */
  dated = false;
  private readonly index: Partial<Record<LinkColumn, number>> = {};
  private readonly factors: number[];
  private readonly mark: DecimalMark;
  /** A column of days, beside one of times of day. */
  private readonly days: number;
  private lastStamp = { text: '', seconds: NaN };

  constructor(
    private readonly source: Source,
    private readonly layout: LinkLayout,
    decimal: DecimalMark | undefined,
  ) {
    const { columns, headings } = layout;
    columns.forEach((column, i) => (this.index[column] = i));
    this.factors = columns.map(() => 1);
    headings.forEach((heading, i) => this.setUnit(i, partsOf(heading).unit, layout.first - 1));
    this.days = headings.findIndex((heading, i) => columns[i] === 'skip' && partsOf(heading).name === 'date');
    this.mark = decimal ?? this.findMark();
  }

  /** Whether this is a second header row, of units or dashes. If so its units apply. */
  takeUnits({ cells, line }: Row): boolean {
    const units = cells.map((cell) => cell.toLowerCase().replace(/^[([]|[)\]]$/g, ''));
    const isBlank = (unit: string): boolean => /^[-–—:]*$/.test(unit);
    const isUnit = (unit: string, i: number): boolean =>
      Object.hasOwn(UNITS[this.layout.columns[i]] ?? {}, unit);
    if (!units.every(isBlank) && (!units.some(isUnit) || cells.some((cell) => /\d/.test(cell)))) return false;
    units.forEach((unit, i) => isBlank(unit) || this.setUnit(i, unit, line));
    return true;
  }

  text({ cells }: Row, column: LinkColumn): string {
    const i = this.index[column];
    return i === undefined ? '' : (cells[i] ?? '');
  }

  /** Undefined if there is no such column, or the cell is empty. */
  number(row: Row, column: LinkColumn): number | undefined {
    const i = this.index[column];
    if (i === undefined) return undefined;
    const cell = row.cells[i] ?? '';
    const plain = this.mark === '.' ? plainNumber(cell) : NaN;
    if (!Number.isNaN(plain)) return plain * this.factors[i];
    const { text } = withoutComment({ text: cell, line: row.line });
    if (NO_VALUE.test(text)) return undefined;
    const [, digits, unit] = /^(.*?)\s*([a-zµ%]*)$/is.exec(text)!;
    const units = UNITS[column] ?? {};
    const known = Object.hasOwn(units, unit.toLowerCase());
    if (known) this.stated.add(column);
    const value = localNumber((known ? digits : text).replace(/^–/, '-'), this.mark);
    if (!Number.isNaN(value)) return value * (known ? units[unit.toLowerCase()] : this.factors[i]);
    return notANumber(this.source, row.line, this.nameOf(column), text);
  }

  /** A whole number, 0 or more. */
  count(row: Row, column: LinkColumn): number | undefined {
    const value = this.number(row, column);
    if (value === undefined || (Number.isInteger(value) && value >= 0)) return value;
    const remedy = `Write a whole number, 0 or more.${COUNTS.includes(column) ? ' Call a column of shares pdr.' : ''}`;
    this.source.fail(row.line, `${this.nameOf(column)} is ${value}.`, remedy);
  }

  /** In seconds, which for a date count from 1970. */
  time(row: Row): number | undefined {
    const own = this.text(row, 'time');
    if (!own.includes(':') && !/^\d+[-/.]\d+[-/.]\d/.test(own)) return this.number(row, 'time');
    const text =
      this.days >= 0 && /^\d+:/.test(own) ? `${row.cells[this.days]} ${own.replace(/^\d:/, '0$&')}` : own;
    if (text !== this.lastStamp.text) this.lastStamp = { text, seconds: secondsOf(text) };
    this.dated = true;
    if (!Number.isNaN(this.lastStamp.seconds)) return this.lastStamp.seconds;
    const problem = `The time ${excerpt(text)} is neither a number of seconds nor a date that can be read in just one way.`;
    this.source.fail(row.line, problem, 'Write it as 2020-06-01 12:00:00.');
  }

  nameOf(column: LinkColumn): string {
    const heading = this.layout.headings[this.index[column]!];
    return heading ? excerpt(heading) : column;
  }

  private setUnit(i: number, unit: string, line: number): void {
    const column = this.layout.columns[i];
    const units = UNITS[column];
    if (!unit || !units) return;
    if (!Object.hasOwn(units, unit)) {
      const remedy = `Convert it to ${column === 'rssi' ? 'dBm' : Object.keys(units)[0]}.`;
      this.source.fail(line, `The column ${this.nameOf(column)} is in ${excerpt(unit)}.`, remedy);
    }
    this.factors[i] = units[unit];
    this.stated.add(column);
  }

  /** A few cells settle the decimal mark, and most files need no look at their cells at all. */
  private findMark(): DecimalMark {
    const { source } = this;
    const { delimiter, columns, first } = this.layout;
    const sign = delimiter === ',' ? /"[^",]*\d,\d/ : /\d,\d/;
    if (!source.find(sign)) return '.';
    const numeric = columns.flatMap((column, i) => (['from', 'to', 'skip'].includes(column) ? [] : i));
    const shapes = new Map<string, Cell>();
    for (const { cells, line } of eachRow(source, first, delimiter)) {
      for (const i of numeric) {
        const text = (cells[i] ?? '').replace(/\s*[a-z%]+$/i, '');
        if (!/[.,]/.test(text) || (COUNTS.includes(columns[i]) && THOUSANDS.test(text))) continue;
        const shape = text.replace(/[1-9]|(?<=[\d.,])0/g, '1');
        if (!shapes.has(shape) && shapes.size < 1000) shapes.set(shape, { text, line });
      }
    }
    return decimalMark(source, [...shapes.values()], delimiter === ';');
  }
}
