import { type AnySchema, definePlugin, type ModelStages } from '@goosetrail/core'
import { bringsKey, effectiveOptions, fieldsKey, lenderOf } from './applications.js'
import { encryptionOf } from './encryption-of.js'
import { checkedDeclaration } from './fields/schema-paths.js'
import { SealedField } from './fields/sealed-field.js'
import { servedPaths, spreadsTo } from './global-paths.js'
import { keyringOf } from './keys/keyring.js'
import { checkFieldEncryptionOptions, type FieldEncryptionOptions, missingKey, NAME, pathsOf } from './options.js'
import { stagesFor } from './stages.js'

const jobs: NonNullable<ModelStages['jobs']> = {
  'keys status': (model, options) => encryptionOf(model).status(options),
  'keys migrate': (model, options) => encryptionOf(model).migrate(options),
}

/** Encrypts fields with AES-256-GCM on every write, and decrypts them on every read. */
export const fieldEncryption: <T = unknown>(schema: AnySchema, options?: FieldEncryptionOptions<T>) => void =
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
      for (const path of own) checkedDeclaration(schema, path)

      return (target, at) => {
        const paths = application.global && !at ? servedPaths(options, own, target) : own
        const fields = paths.map((path) => {
          const global = !own.includes(path)
          const declaration = checkedDeclaration(global ? target.model.schema : schema, path)
          return new SealedField(target, { at, path, declaration, global, keyring }, options)
        })
        const stages = stagesFor(target, fields, keyring)
        return stages.secrets ? { ...stages, jobs } : stages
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
