import type { Kind, Plugin, Secrets } from '../plugins/stages.js'
import type { Engine } from '../target/engine.js'
import type { Path } from '../values/doc.js'

export const hasSecrets = (engine: Engine): boolean => engine.plugins.some(({ stages }) => stages.secrets)

/** The discriminators of a base that have secrets of their own. */
export const kindsWithSecrets = (base: Engine): Kind[] =>
  base.plugins.filter(({ only, stages }) => only && stages.secrets).map(({ only }) => only as Kind)

/** Whether the path is at, inside or above a secret value. */
export const touchesSecret = (engine: Engine, path: Path | string): boolean =>
  engine.plugins.some(({ stages }) => stages.secrets?.paths.touches(path))

/** A plugin that leaves to the engine's earlier plugins what they seal already, so that nothing is sealed twice. */
export function yieldingTo(engine: Engine, plugin: Plugin): Plugin {
  const { secrets } = plugin.stages
  const earlier = engine.plugins.flatMap(({ stages }) => stages.secrets ?? [])
  if (!secrets || earlier.length === 0) return plugin
  const isTaken = (path: Path | null) => path === null || earlier.some((other) => other.paths(path))
  const yielding: Secrets = {
    get paths() {
      return secrets.paths
    },
    seal: (value, path) => (isTaken(path) ? value : secrets.seal(value, path)),
    open: (value, path) => (isTaken(path) ? value : secrets.open(value, path)),
  }
  return { ...plugin, stages: { ...plugin.stages, secrets: yielding } }
}
