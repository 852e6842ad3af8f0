// Names and values enter SQL through these, never as they are.

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A path for a reader, which would take `*`, `?` and `[` for a pattern. */
export function quotePath(path: string): string {
  return quoteText(path.replace(/[*?[]/g, '[$&]'));
}

export function isNumeric(sqlType: string): boolean {
  return /^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\([\d, ]+\))$/.test(sqlType);
}

/** A value as groundstop writes it in text: 7 for 7.0, and instants in UTC as 2013-01-01T10:15:00Z. */
export function asText(expression: string, sqlType: string): string {
  const text = `CAST(${expression} AS VARCHAR)`;
  if (sqlType === 'DOUBLE' || sqlType === 'FLOAT')
    return `CASE WHEN suffix(${text}, '.0') THEN left(${text}, -2) ELSE ${text} END`;
  if (sqlType !== 'TIMESTAMP WITH TIME ZONE') return text;
  return `replace(CAST(make_timestamp(epoch_us(${expression})) AS VARCHAR), ' ', 'T') || 'Z'`;
}
