import { definePlugin } from '@goosetrail/core'
import { conformance } from '@goosetrail/testing'

conformance('captured writes')

conformance('writes that no plugin watches', {
  alone: true,
  plugins: [definePlugin('idle', () => ({ scope: () => ({ hidden: { $ne: true } }) }))],
  except: {
    'bulkWrite, ordered, partly refused': 'the error shows the filter as it was sent, with the scope',
    'bulkWrite, unordered, partly refused': 'the same',
  },
})
