const STAMP = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)([.,]\d+)?)? ?(?:Z|UTC|([+-]\d\d)(?::?(\d\d))?)?$/i;

/** Milliseconds since 1970 of a date or of ISO 8601 text, or NaN. Without a zone it is UTC, as GPX has it. */
export function millisecondsOf(stamp: Date | string): number {
  if (stamp instanceof Date) return stamp.getTime();
  const match = typeof stamp === 'string' && STAMP.exec(stamp);
  if (!match) return NaN;
  const [, day, minute, second = '00', fraction = '0', zoneHours = '+00', zoneMinutes = '00'] = match;
  // Date takes 30 February for a day in March.
  if (new Date(day).getUTCDate() !== Number(day.slice(-2))) return NaN;
  const whole = Date.parse(`${day}T${minute}:${second}${zoneHours}:${zoneMinutes}`);
  return whole + 1000 * Number(fraction.replace(',', '.'));
}

/** Seconds since midnight of a time of day, or since 1970 of a date as tables write it, or NaN. */
export function secondsOf(text: string): number {
  const clock = /^(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)$/.exec(text);
  if (clock) return 3600 * +clock[1] + 60 * +clock[2] + +clock[3].replace(',', '.');
  const iso = yearFirst(text)
    .replace(/^(\d{4})[/.](\d\d)[/.]/, '$1-$2-')
    .replace(/_(\d\d)[.:](\d\d)[.:]/, ' $1:$2:');
  return millisecondsOf(iso.length === 10 ? `${iso} 00:00` : iso) / 1000;
}

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** Turns round 31.12.2020 and 31 Dec 2020. With slashes, either the day or the month may be first. */
function yearFirst(text: string): string {
  const [, day, number, name, year, rest] =
    /^(\d\d?)(?:\.(\d\d?)\.|[ -]([a-z]{3})[a-z]*[ -])(\d{4})(.*)$/i.exec(text) ?? [];
  if (!day) return text;
  const month = number ?? String(MONTHS.indexOf(name.toLowerCase()) + 1);
  return `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}${rest}`;
}
