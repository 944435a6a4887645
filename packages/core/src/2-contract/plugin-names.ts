import { didYouMean } from '../1-values/options/check-options.js'
import { sharedState } from '../1-values/shared-state.js'

const names = sharedState('plugin-names', () => ({ known: new Set<string>(), warnedOf: new Set<string>() }))

/** Notes a plugin that this process has defined or used, so that `skip` may name it. */
export const notePluginName = (name: string): void => void names.known.add(name)

/** A warning for each name in `skip` that no plugin has, the first time that it is met. */
export function warningsForSkip(skip: readonly string[]): string[] {
  return skip.flatMap((name) => {
    if (names.known.has(name) || names.warnedOf.has(name)) return []
    names.warnedOf.add(name)
    return `\`skip\` names \`${name}\`, but no plugin has that name, so it pauses nothing.${didYouMean(name, [...names.known])}`
  })
}
