import { type AnyModel, type AnySchema, definePlugin, targetOf } from '@goosetrail/core'
import { schemaInternals } from '@goosetrail/core/internal'
import type { Document, Schema } from 'mongoose'
import { effectiveOptions, fieldsKey } from '../applications.js'
import { encryptedModels } from '../fields/encrypted-model.js'
import { markerPaths, markersOf } from '../fields/markers.js'
import { checkedDeclaration, declarationOf, obstacleTo } from '../fields/schema-paths.js'
import { servedPaths, spreadsTo } from '../global-paths.js'
import { NAME, pathsOf } from '../options.js'
import { stagesFor } from '../stages.js'
import { addToDocuments, rootOf } from './in-memory.js'
import { legacyKeyring } from './keyring.js'
import { MarkedField } from './marked-field.js'
import { checkLegacyOptions, type LegacyOptions } from './options.js'

function isEncryptable(schema: Schema, path: string): boolean {
  const declaration = declarationOf(schema, path)
  return declaration !== undefined && !obstacleTo(schema, path, declaration)
}

function addMarkers(schema: Schema, paths: readonly string[]): void {
  for (const path of paths) {
    if (path.includes('.') && declarationOf(schema, path)?.owner !== schemaInternals(schema)) continue
    const [flag, data] = markerPaths(markersOf(path), path) as [string, string]
    schema.add({ [flag]: Boolean, [data]: String })
  }
}

/** Stands in for mongoose-field-encryption, and reads and writes its formats on every write path. */
export const fieldEncryption: <T = unknown>(schema: AnySchema, options?: LegacyOptions<T>) => void =
  definePlugin<LegacyOptions>(
    NAME,
    (schema, merged, application) => {
      const options = effectiveOptions(schema, fieldEncryption, merged, application.own)
      checkLegacyOptions(options)
      const keyring = legacyKeyring(options)
      const own = pathsOf(Object(application.own).fields)
      addMarkers(
        schema,
        pathsOf(options.fields).filter((path) => own.includes(path) || isEncryptable(schema, path)),
      )

      // The old formats bind nothing to a path, so in memory any place of a subdocument serves as well as another.
      const byModel = new WeakMap<object, MarkedField[]>()
      let latest: MarkedField[] = []
      addToDocuments(schema, (document: Document) => {
        const model = rootOf(document).constructor as AnyModel
        if (!model.modelName) return latest
        // A later application may have replaced this one, or taken a field over.
        const fields = [targetOf(model)?.base?.model, model].flatMap((each) => (each && byModel.get(each)) ?? [])
        return fields.filter((field) => encryptedModels.get(field.target.model)?.fields.includes(field))
      })

      return (target, at) => {
        const paths = application.global && !at ? servedPaths(options, own, target) : own
        if (application.global && !at && target.base) addMarkers(target.model.schema, paths)
        // Checked only now, as the old package could be applied before its fields were declared.
        const declare = (path: string) =>
          schema.get('strict') === false && !declarationOf(schema, path)
            ? { owner: schemaInternals(schema), key: path }
            : checkedDeclaration(at ? schema : target.model.schema, path, target.name)
        const fields = paths.map((path) => {
          const settings = { at, path, keyring, declaration: declare(path), global: !own.includes(path) }
          return new MarkedField(target, settings, options)
        })
        latest = fields.filter((_, index) => !paths[index]?.includes('.'))
        byModel.set(target.model, latest)
        return stagesFor(target, fields)
      }
    },
    { distinguish: fieldsKey, lifts: true, spreadsTo },
  )
