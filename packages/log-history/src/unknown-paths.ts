import type { ModelTarget } from '@goosetrail/core'
import { warnOfUnknownPaths } from '@goosetrail/core/internal'

/** Gives one warning for the paths in some options that a strict schema lacks: to the plugin's logger, else to core's. */
export function warnOfPaths(
  target: ModelTarget,
  pathsByOption: Record<string, readonly (string | undefined)[] | undefined>,
  logger?: { warn(message: string): void } | null,
): void {
  const { name, model } = target
  if (model.schema.get('strict') === false) return
  const warnings = new Map<string, string>()
  for (const [option, paths = []] of Object.entries(pathsByOption)) {
    for (const path of paths.filter((each) => each !== undefined)) {
      const collecting = { name, model, warn: (message: string) => void warnings.set(path, message) }
      warnOfUnknownPaths(collecting, option, [path])
    }
  }
  const summary = warnings.size > 1 ? [`In all, it does not have: ${[...warnings.keys()].join(', ')}.`] : []
  if (warnings.size > 0) (logger ?? target).warn([...warnings.values(), ...summary].join('\n'))
}
