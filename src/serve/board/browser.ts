// Runs in the browser: it fetches the board again and again, and copies in the parts that changed.

// Only what is used here, since the DOM's own types would leak into all the code that runs on Node.
interface PageElement {
  innerHTML: string;
  className: string;
  value: string;
  addEventListener(type: string, listener: () => void): void;
}
interface Page {
  title: string;
  readonly hidden: boolean;
  querySelector(selector: string): PageElement;
}
declare const document: Page;
declare const history: { replaceState(state: null, unused: '', url: string): void };
declare const DOMParser: new () => { parseFromString(text: string, type: 'text/html'): Page };

const REFRESH_MS = 1500;
const chooser = document.querySelector('select');
const status = document.querySelector('#status');

async function refresh(): Promise<void> {
  const airport = chooser.value;
  try {
    const response = await fetch(`?${new URLSearchParams({ airport })}`, { signal: AbortSignal.timeout(10_000) });
    if (!response.ok) throw new Error(response.statusText);
    const fresh = new DOMParser().parseFromString(await response.text(), 'text/html');
    if (chooser.value !== airport) return;
    for (const selector of ['main', 'select', '#status']) {
      const [shown, latest] = [document, fresh].map((page) => page.querySelector(selector));
      if (shown.innerHTML !== latest.innerHTML) shown.innerHTML = latest.innerHTML;
      shown.className = latest.className;
    }
    document.title = fresh.title;
  } catch {
    status.innerHTML = 'No connection. Trying again.';
    status.className = 'down';
  }
}

chooser.addEventListener('change', () => {
  history.replaceState(null, '', `?${new URLSearchParams({ airport: chooser.value })}`);
  void refresh();
});

for (;;) {
  await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
  if (!document.hidden) await refresh();
}

export {};
