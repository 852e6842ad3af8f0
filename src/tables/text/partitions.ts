const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

function unescape(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The columns that Hive-style folders give a file: `Year=2013/Month=1/part-0.csv`. */
export function partitionValues(fileName: string): Map<string, string> {
  const values = new Map<string, string>();
  for (const folder of fileName.split(/[\\/]/).slice(0, -1)) {
    const [, name, value] = /^([^=]+)=(.*)$/.exec(folder) ?? [];
    if (name) values.set(unescape(name), value === HIVE_NULL ? '' : unescape(value));
  }
  return values;
}

/** The folder for a value. Only letters, digits and a few marks stay as they are, so no value can name another path. */
export function partitionFolder(column: string, value: string | null): string {
  const escape = (text: string): string => encodeURIComponent(text).replaceAll('*', '%2A').replace(/\.$/, '%2E');
  return `${escape(column)}=${value === null ? HIVE_NULL : escape(value)}`;
}
