import { isReplicaSet, major, useDatabase } from '@goosetrail/testing'
import { describe } from 'vitest'
import { settings } from '../src/settings.js'
import { stackUnderSetting } from './stack-under-setting.js'

const db = useDatabase()

for (const [index, [title, setting]] of Object.entries(settings).entries()) {
  if (setting.transaction && !isReplicaSet) continue
  // The settings take turns, so that each meets both majors and both kinds of server in two runs out of four.
  // A transaction's end meets one major with sequential calls, and the other with parallel ones.
  const isDue = (index + major + Number(isReplicaSet)) % 2 === 0
  if (!isDue && process.env.TEST_MATRIX !== 'full') continue
  describe(`with ${title}`, () => stackUnderSetting(setting, () => db.uri, index + (major === 8 ? 30 : 0)))
}
