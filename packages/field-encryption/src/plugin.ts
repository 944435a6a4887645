import { definePlugin } from '@goosetrail/core'
import { checkedDeclaration, isEncryptable, type SchemaShape, shapeOf } from './fields/schema-paths.js'
import { SealedField } from './fields/sealed-field.js'
import { spreadPaths, spreadsTo, warnOfReserved } from './global-paths.js'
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
    const declare = (holder: SchemaShape, paths: readonly string[]) =>
      paths.map((path) => ({
        path,
        declaration: checkedDeclaration(holder, path),
        searchable: searchable.includes(path),
        decrypting: pathsOf(options.decrypt).includes(path),
        global,
      }))
    const own = declare(
      schema,
      pathsOf(options.fields).filter((path) => !global || isEncryptable(schema, path)),
    )

    return (target, at) => {
      const base = global && target.base?.model.schema
      if (global) warnOfReserved(options, target)
      const declared = base ? declare(shapeOf(target.model.schema), spreadPaths(options, target, base)) : own
      const fields = declared.map(
        (each) => new SealedField(target, { ...each, path: at ? `${at}.${each.path}` : each.path, keyring, options }),
      )
      return stagesFor(target, fields, keyring)
    }
  },
  { distinguish, lifts: true, spreadsTo },
)
