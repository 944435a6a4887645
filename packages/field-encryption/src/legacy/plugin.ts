import { type AnyModel, type AnySchema, definePlugin, targetOf } from '@goosetrail/core'
import type { Document, Schema } from 'mongoose'
import { effectiveOptions, fieldsKey } from '../applications.js'
import { markerPaths, markersOf } from '../fields/markers.js'
import { checkedDeclaration, declarationOf, isEncryptable, shapeOf } from '../fields/schema-paths.js'
import { vaults } from '../fields/vault.js'
import { servedPaths, spreadsTo } from '../global-paths.js'
import { pathsOf } from '../options.js'
import { NAME, stagesFor } from '../stages.js'
import { addToDocuments, rootOf } from './in-memory.js'
import { legacyKeyring, MarkedField } from './marked-field.js'
import { checkLegacyOptions, type LegacyOptions } from './options.js'

function addMarkers(schema: Schema, paths: readonly string[]): void {
  for (const path of paths) {
    if (path.includes('.') && declarationOf(shapeOf(schema), path)?.schema !== shapeOf(schema)) continue
    const [flag, data] = markerPaths(markersOf(path), path) as [string, string]
    schema.add({ [flag]: Boolean, [data]: String })
  }
}

/** Stands in for mongoose-field-encryption, and reads and writes its formats on every write path. */
export const fieldEncryption: (schema: AnySchema, options?: LegacyOptions) => void = definePlugin<LegacyOptions>(
  NAME,
  (schema, merged, application) => {
    const options = effectiveOptions(schema, fieldEncryption, merged, application.own)
    checkLegacyOptions(options)
    const keyring = legacyKeyring(options)
    const own = pathsOf(Object(application.own).fields)
    addMarkers(
      schema,
      pathsOf(options.fields).filter((path) => own.includes(path) || isEncryptable(shapeOf(schema), path)),
    )

    // The old formats bind nothing to a path, so in memory any place of a subdocument serves as well as another.
    const byModel = new WeakMap<object, MarkedField[]>()
    let latest: MarkedField[] = []
    addToDocuments(schema, (document: Document) => {
      const model = rootOf(document).constructor as AnyModel
      if (!model.modelName) return latest
      // A later application may have replaced this one, or taken a field over.
      const fields = [targetOf(model)?.base?.model, model].flatMap((each) => (each && byModel.get(each)) ?? [])
      return fields.filter((field) => vaults.get(field.target.model)?.fields.includes(field))
    })

    return (target, at) => {
      const paths = application.global && !at ? servedPaths(options, own, target) : own
      if (application.global && !at && target.base) addMarkers(target.model.schema, paths)
      // Checked only now, as the old package could be applied before its fields were declared.
      const declare = (path: string) =>
        schema.get('strict') === false && !declarationOf(shapeOf(schema), path)
          ? { schema: shapeOf(schema), path }
          : checkedDeclaration(shapeOf(at ? schema : target.model.schema), path, target.name)
      const fields = paths.map(
        (path) =>
          new MarkedField(target, {
            path: at ? `${at}.${path}` : path,
            declaration: declare(path),
            keyring,
            options,
            global: !own.includes(path),
          }),
      )
      latest = fields.filter((_, index) => !paths[index]?.includes('.'))
      byModel.set(target.model, latest)
      return stagesFor(target, fields)
    }
  },
  { distinguish: fieldsKey, lifts: true, spreadsTo },
)
