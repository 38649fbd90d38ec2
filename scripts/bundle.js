// Bundles each entry point into one file: every thread loads the product at start-up, and one
// file loads several times faster than hundreds.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { outputFiles } = await build({
  entryPoints: { index: 'src/index.ts', cli: 'src/cli.ts', worker: 'src/workers/entry.ts' },
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'esm',
  write: false,
});

mkdirSync('dist', { recursive: true });
for (const { path, contents } of outputFiles) {
  // A running server may start a worker at any moment, so it must never see half a file.
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, contents, { mode: 0o755 });
  renameSync(draft, path);
}
