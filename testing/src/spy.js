import { definePlugin } from '@goosetrail/core'

/** A plugin that keeps the changes it is told have committed. */
export function spy() {
  const changes = []
  const plugin = definePlugin('spy', () => ({ committed: (committed) => void changes.push(...committed) }))
  return Object.assign(plugin, { changes })
}
