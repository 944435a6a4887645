import { isReplicaSet, major, useDatabase } from '@goosetrail/testing'
import { describe } from 'vitest'
import { settings } from '../src/settings.js'
import { layersUnderSetting } from './layers-under-setting.js'

// Mongoose plays no part, so it runs under one major only.
describe.skipIf(major === 8)('the data layer', () => {
  const db = useDatabase()
  for (const [index, [title, setting]] of Object.entries(settings).entries()) {
    if (setting.global || (setting.transaction && !isReplicaSet)) continue
    describe(`with ${title}`, () => layersUnderSetting(setting, () => db.uri, index + Number(isReplicaSet)))
  }
})
