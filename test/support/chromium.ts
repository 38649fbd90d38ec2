import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const FLAGS = [
  '--headless',
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // Chromium refuses to start its sandbox as root.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

export const chromium = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)))
  .find((path) => existsSync(path));

/** Lays the page out in a frame, and gives what `inspect`, run in the browser, says of it. */
export async function inspectPage(page: string, inspect: (document: Document) => unknown) {
  const folder = mkdtempSync(join(tmpdir(), 'midas-chromium-'));
  try {
    const source = page.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
    const path = join(folder, 'frame.html');
    writeFileSync(
      path,
      `<meta charset="utf-8"><iframe width="1200" height="900" srcdoc="${source}"></iframe><script>
        onload = () => {
          const found = (${inspect})(frames[0].document);
          document.body.textContent = 'found:' + encodeURIComponent(JSON.stringify(found));
        };
      </script>`,
    );
    const flags = [...FLAGS, `--user-data-dir=${folder}`, '--dump-dom', pathToFileURL(path).href];
    const { stdout } = await promisify(execFile)(chromium, flags, { timeout: 100_000 });
    return JSON.parse(decodeURIComponent(/<body>found:([^<]*)/.exec(stdout)[1]));
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
