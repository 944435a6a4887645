import { type AnyModel, definePlugin } from '@goosetrail/core'
import type { Document, Schema } from 'mongoose'
import { markerPaths, markersOf } from '../fields/markers.js'
import { checkedDeclaration, declarationOf, isEncryptable, shapeOf } from '../fields/schema-paths.js'
import { spreadPaths, spreadsTo, warnOfReserved } from '../global-paths.js'
import { distinguish, pathsOf } from '../options.js'
import { NAME, stagesFor } from '../stages.js'
import { addToDocuments, rootOf } from './in-memory.js'
import { legacyKeyring, MarkedField } from './marked-field.js'
import { checkLegacyOptions, type LegacyOptions } from './options.js'

function addMarkers(publicSchema: Schema, paths: readonly string[]): void {
  const schema = shapeOf(publicSchema)
  for (const path of paths) {
    if (path.includes('.') && declarationOf(schema, path)?.schema !== schema) continue
    const [flag, data] = markerPaths(markersOf(path), path) as [string, string]
    publicSchema.add({ [flag]: Boolean, [data]: String })
  }
}

/** Stands in for mongoose-field-encryption, and reads and writes its formats on every write path. */
export const fieldEncryption = definePlugin<LegacyOptions>(
  NAME,
  (publicSchema, options, { global }) => {
    checkLegacyOptions(options)
    const keyring = legacyKeyring(options)
    const schema = shapeOf(publicSchema)
    const own = pathsOf(options.fields).filter((path) => !global || isEncryptable(schema, path))
    addMarkers(publicSchema, own)

    // The old formats bind nothing to a path, so in memory any place of a subdocument serves as well as another.
    const byModel = new WeakMap<object, MarkedField[]>()
    let latest: MarkedField[] = []
    addToDocuments(publicSchema, (document: Document) => byModel.get(rootOf(document).constructor) ?? latest)

    return (target, at) => {
      const base = global ? target.base?.model : undefined
      const paths = base ? spreadPaths(options, target, base.schema) : own
      if (global) warnOfReserved(options, target)
      if (base) addMarkers(target.model.schema, paths)
      // Checked only now, as the old package could be applied before its fields were declared.
      const declare = (path: string) =>
        schema.options.strict === false && !declarationOf(schema, path)
          ? { schema, path }
          : checkedDeclaration(at ? schema : shapeOf((target.model as AnyModel).schema), path, target.name)
      const fields = paths.map(
        (path) =>
          new MarkedField(target, {
            path: at ? `${at}.${path}` : path,
            declaration: declare(path),
            keyring,
            options,
            global,
          }),
      )
      const topLevel = fields.filter((_, index) => !paths[index]?.includes('.'))
      if (!base) latest = topLevel
      byModel.set(target.model, base ? [...latest, ...topLevel] : topLevel)
      return stagesFor(target, fields)
    }
  },
  { distinguish, lifts: true, spreadsTo },
)
