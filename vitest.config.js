import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const packages = fileURLToPath(new URL('packages', import.meta.url))
const sources = [
  { find: /^@goosetrail\/core\/(\w+)$/, replacement: `${packages}/core/src/$1.ts` },
  { find: /^@goosetrail\/(?!testing)([\w-]+)\/([\w-]+)$/, replacement: `${packages}/$1/src/$2/index.ts` },
  { find: /^@goosetrail\/(?!testing)([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
]

const project = (name, include, env) => ({ extends: true, test: { name, include, env } })

const all = ['{packages/*,testing}/test/**/*.test.js']
/** What depends on the Mongoose major and on the server at once, or takes turns among all four pairings. */
const crossing = [
  'packages/core/test/{conformance,seam,transactions}.test.js',
  'packages/field-encryption/test/conformance.test.js',
  'testing/test/settings.test.js',
]

// To keep a run short, the other files meet each major and each server once, which covers both in two runs.
const pairings = [
  ['8', 'standalone', all],
  // The follower needs a replica set, and the data layer runs under Mongoose 9 alone.
  ['8', 'replica', [...crossing, 'packages/follower/test/**/*.test.js']],
  ['9', 'standalone', [...crossing, 'packages/datalayer/test/**/*.test.js', 'testing/test/settings-datalayer.test.js']],
  ['9', 'replica', all],
]
const matrix = pairings.map(([major, server, files]) =>
  project(`mongoose${major}-${server}`, [...(process.env.TEST_MATRIX === 'full' ? all : files), '!**/*.once.test.js'], {
    TEST_MONGOOSE: major,
    TEST_SERVER: server,
  }),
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
      // These need no server, or start their own.
      project('once', ['{packages/*,testing}/test/**/*.once.test.js'], { TEST_MONGOOSE: '9', TEST_SERVER: 'replica' }),
      ...matrix,
    ],
  },
})
