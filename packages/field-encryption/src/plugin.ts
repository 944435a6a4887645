import { definePlugin } from '@goosetrail/core'
import { checkedDeclaration, declarationOf, shapeOf } from './fields/schema-paths.js'
import { SealedField } from './fields/sealed-field.js'
import { keyringOf } from './keys/keyring.js'
import { checkFieldEncryptionOptions, distinguish, type FieldEncryptionOptions, pathsOf } from './options.js'
import { NAME, stagesFor } from './stages.js'

/** Encrypts fields with AES-256-GCM on every write, and decrypts them on every read. */
export const fieldEncryption = definePlugin<FieldEncryptionOptions>(
  NAME,
  (publicSchema, options, { global }) => {
    checkFieldEncryptionOptions(options)
    const keyring = keyringOf(options)
    const schema = shapeOf(publicSchema)
    const searchable = pathsOf(options.searchable)
    const declared = pathsOf(options.fields)
      .filter((path) => !global || declarationOf(schema, path))
      .map((path) => ({ path, declaration: checkedDeclaration(schema, path), searchable: searchable.includes(path) }))

    return (target, at) =>
      stagesFor(
        target,
        declared.map(
          (each) => new SealedField(target, { ...each, path: at ? `${at}.${each.path}` : each.path, keyring, options }),
        ),
      )
  },
  { distinguish, lifts: true },
)
