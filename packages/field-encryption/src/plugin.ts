import { type AnySchema, definePlugin } from '@goosetrail/core'
import { bringsKey, effectiveOptions, fieldsKey, lenderOf } from './applications.js'
import { checkedDeclaration, shapeOf } from './fields/schema-paths.js'
import { SealedField } from './fields/sealed-field.js'
import { servedPaths, spreadsTo } from './global-paths.js'
import { keyringOf } from './keys/keyring.js'
import { checkFieldEncryptionOptions, type FieldEncryptionOptions, missingKey, pathsOf } from './options.js'
import { NAME, stagesFor } from './stages.js'

/** Encrypts fields with AES-256-GCM on every write, and decrypts them on every read. */
export const fieldEncryption: (schema: AnySchema, options?: FieldEncryptionOptions) => void =
  definePlugin<FieldEncryptionOptions>(
    NAME,
    (schema, merged, application) => {
      const options = effectiveOptions(schema, fieldEncryption, merged, application.own)
      if (!bringsKey(options) && lenderOf(schema, fieldEncryption)) {
        // These stages are replaced when the global application arrives.
        return () => {
          throw missingKey()
        }
      }
      checkFieldEncryptionOptions(options)
      const keyring = keyringOf(options)
      const own = pathsOf(Object(application.own).fields)
      for (const path of own) checkedDeclaration(shapeOf(schema), path)

      return (target, at) => {
        const paths = application.global && !at ? servedPaths(options, own, target) : own
        const fields = paths.map(
          (path) =>
            new SealedField(target, {
              path: at ? `${at}.${path}` : path,
              declaration: checkedDeclaration(shapeOf(own.includes(path) ? schema : target.model.schema), path),
              searchable: pathsOf(options.searchable).includes(path),
              decrypting: pathsOf(options.decrypt).includes(path),
              global: !own.includes(path),
              keyring,
              options,
            }),
        )
        return stagesFor(target, fields, keyring)
      }
    },
    {
      distinguish: (options, schema) =>
        fieldsKey(bringsKey(options) ? options : (lenderOf(schema, fieldEncryption) ?? options)),
      additive: ['fields', 'searchable', 'decrypt'],
      lifts: true,
      spreadsTo,
    },
  )
