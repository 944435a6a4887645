import type { Schema } from 'mongoose'

export interface PluginTraits<Options> {
  /** Tells apart applications that stand side by side on one schema. Others are merged into one. */
  distinguish?(options: Options, schema: Schema): string | undefined
  /**
   * Options that hold lists, which add up when applications are merged. `excludes`, `redact`, `omitPaths` and
   * `fieldsNotToTrack` always do.
   */
  readonly additive?: readonly string[]
  /**
   * Applied to a subdocument's schema, the plugin also runs on each model that holds such a subdocument.
   * Its stages are then made once for each path at which a model holds it.
   */
  readonly lifts?: boolean
  /**
   * Mongoose gives a global plugin a base's schema alone. Where this returns true, its stages are also made for a
   * discriminator, to serve the paths that the discriminator adds.
   */
  spreadsTo?(options: Options, discriminator: Schema, base: Schema): boolean
}

export interface Application {
  /**
   * Whether the options come, wholly or in part, from an application to every schema, so that this one may lack what
   * they name. A plugin that cannot serve the model returns no stages (`{}`) instead of throwing.
   */
  readonly global: boolean
  /** The merged options of the applications to this very schema. Undefined if it has only global ones. */
  readonly own?: unknown
}
