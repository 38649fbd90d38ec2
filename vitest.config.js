import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Tests often wait for a server, so no core is kept for the runner.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Tests of a whole server load the built package, as users do, which Node reads in an instant.
    server: { deps: { external: [/\/dist\//] } },
    experimental: { fsModuleCache: true },
  },
});
