import type { Watch } from '../system/work.js';
import type { DownloadOptions, DownloadResult } from './options.js';

export type { DownloadOptions, DownloadResult } from './options.js';

/** Gets months of BTS flights and Iowa Mesonet weather. Called again, it fetches only what is missing. */
export async function download(options: DownloadOptions, watch?: Watch): Promise<DownloadResult> {
  const { downloadFiles } = await import('./download.js');
  return downloadFiles(options, watch);
}
