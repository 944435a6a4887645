import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const packages = fileURLToPath(new URL('packages', import.meta.url))
const sources = [
  { find: /^@goosetrail\/core\/(\w+)$/, replacement: `${packages}/core/src/$1.ts` },
  { find: /^@goosetrail\/(?!testing)([\w-]+)\/([\w-]+)$/, replacement: `${packages}/$1/src/$2/index.ts` },
  { find: /^@goosetrail\/(?!testing)([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
]

const project = (name, include, env) => ({ extends: true, test: { name, include, env } })

// A `*.test.js` file runs four times. One named `*.once.test.js` runs once: it needs no server, or starts its own.
const everywhere = ['{packages/*,testing}/test/**/*.test.js', '!**/*.once.test.js']
const matrix = ['8', '9'].flatMap((major) =>
  ['standalone', 'replica'].map((server) =>
    project(`mongoose${major}-${server}`, everywhere, { TEST_MONGOOSE: major, TEST_SERVER: server }),
  ),
)

export default defineConfig({
  resolve: { alias: sources },
  test: {
    globalSetup: 'testing/src/global-setup.js',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Loading Mongoose once per worker saves most of a run's time. Files must therefore leave no global state behind.
    isolate: false,
    maxWorkers: 2,
    projects: [
      project('once', ['{packages/*,testing}/test/**/*.once.test.js'], { TEST_MONGOOSE: '9', TEST_SERVER: 'replica' }),
      ...matrix,
    ],
  },
})
