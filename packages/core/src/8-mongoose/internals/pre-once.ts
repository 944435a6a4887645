import { type AnySchema, schemaInternals } from './internals.js'

/**
 * Adds a `pre` hook, unless the schema has it from an earlier set-up of the plugin. Hooks are told apart by identity.
 * `middleware: false` does not skip one that is `builtIn`.
 */
export function preOnce(schema: AnySchema, name: string, hook: (this: never) => void, { builtIn = false } = {}): void {
  const known = schemaInternals(schema).s.hooks._pres.get(name)
  if (known?.some(({ fn }) => fn === hook)) return
  if (builtIn) Object.assign(hook, { [Symbol.for('mongoose:built-in-middleware')]: true })
  schema.pre(name as 'save', hook as () => void)
}
