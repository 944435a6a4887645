import { type Doc, valueAt } from '../1-values/doc.js'
import { withPath } from '../1-values/with-path.js'
import type { PluginSet } from '../2-contract/plugin-set.js'
import type { Target } from '../2-contract/target.js'
import { decode } from '../5-stages/decode.js'
import type { Engine } from '../6-pipeline/engine.js'
import type { EngineTarget } from '../6-pipeline/engine-target.js'

// For work that must go on whatever another program has put into an encrypted field.

function decodeEachSecret(plugins: PluginSet, stored: Doc, failed?: (error: unknown) => void): Doc {
  const secrets: [string[], unknown][] = []
  let blank = stored
  for (const { stages } of plugins.all) {
    if (!stages.secrets) continue
    blank = stages.secrets.paths.map(blank, (value, path) => {
      if (value !== null) secrets.push([path.map(String), value])
      return null
    })
  }
  const decoded = (document: Doc) => {
    try {
      return decode(plugins, document) as Doc
    } catch (error) {
      failed?.(error)
      return document
    }
  }
  const plainAt = (path: string[], value: unknown) => valueAt(decoded(withPath(blank, path, value) as Doc), path)
  return secrets.reduce((plain, [path, value]) => withPath(plain, path, plainAt(path, value)) as Doc, decoded(blank))
}

/** A stored document in plain form. A secret that cannot be decoded stays as it is stored, and `failed` is told why. */
export function decodeAnyway(target: Target | Engine, stored: Doc, failed?: (error: unknown) => void): Doc {
  const { plugins } = target as EngineTarget
  try {
    return decode(plugins, stored) as Doc
  } catch (error) {
    if (!plugins.hasSecrets) throw error
    return decodeEachSecret(plugins, stored, failed)
  }
}

/** Filters that between them pick the stored documents which an encoded condition on these paths may misjudge. */
export function unindexedFilters(target: Target, paths: readonly string[]): Doc[] {
  const { plugins } = target as EngineTarget
  return plugins.all.flatMap(({ stages }) => paths.flatMap((path) => stages.secrets?.unindexed?.(path) ?? []))
}
