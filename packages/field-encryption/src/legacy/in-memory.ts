import { callMethod, isNestedIn, isUnsaved, valuesOf } from '@goosetrail/core/internal'
import { type Doc, isDoc, type Operation } from '@goosetrail/core/kit'
import type { Document, Schema } from 'mongoose'
import { oldValueIn } from '../fields/markers.js'
import { lastWritten, type MarkedField } from './marked-field.js'

// Under mongoose-field-encryption a saved document holds ciphertext until it is told otherwise. The database does not
// depend on any of this: what is written is encrypted on its way out.

/** The fields that a document has as its own top-level paths. */
export type FieldsOf = (document: Document) => readonly MarkedField[]

/** What a document held before, and after, each of its fields was encrypted in memory. */
const concealed = new WeakMap<
  Document,
  Map<string, { readonly plain: unknown; readonly shown: unknown; readonly json: unknown }>
>()

const AS_STORED = {
  depopulate: true,
  flattenMaps: true,
  getters: false,
  virtuals: false,
  transform: false,
  minimize: false,
}

export const rootOf = (document: Document): Document =>
  (callMethod(document, 'ownerDocument') as Document | undefined) ?? document

/** Changes what a document holds. Where the field is about to be saved, its markers must go with it. */
function show(document: Document, { target, markers }: MarkedField, entries: Doc): void {
  const isModified = !isUnsaved(document) && callMethod(document, 'isModified', markers.name)
  target.load(document, entries)
  if (isModified) for (const key of Object.keys(entries)) callMethod(document, 'markModified', key)
}

function showDecrypted(document: Document, field: MarkedField, holder: Doc, isAssigned = false): void {
  field.read(holder, { source: { model: field.target.model } } as Operation)
  if (isAssigned) callMethod(document, 'markModified', field.markers.name)
  show(document, field, holder)
}

function conceal(document: Document, fields: readonly MarkedField[], known?: Map<string, string>): void {
  const values = callMethod(document, 'toObject', AS_STORED) as Doc
  for (const field of fields) {
    const { name, flag, data } = field.markers
    const plain = values[name]
    if (values[flag] === true || plain === undefined) continue
    const entries = field.entriesFor(field.target.exactForm(plain), known, true)
    if (entries[flag] === undefined) continue
    if (entries[data] === undefined) delete entries[data]
    // Without an object there, Mongoose would take a change to one of its fields for a new object, and drop the rest.
    show(document, field, isNestedIn(document, name) ? { ...entries, [name]: {} } : entries)
    concealed.set(
      document,
      (concealed.get(document) ?? new Map()).set(name, {
        plain,
        shown: valuesOf(document)[name],
        json: valuesOf(document)[data],
      }),
    )
  }
}

function laidOver(base: unknown, changes: unknown): unknown {
  if (!isDoc(base) || !isDoc(changes)) return changes
  const merged = Object.entries(changes).map(([key, value]) => [key, laidOver(base[key], value)])
  return { ...base, ...Object.fromEntries(merged) }
}

/** Undoes `conceal`, and keeps a value that the application has set since. */
function restore(document: Document, fields: readonly MarkedField[]): void {
  const own = concealed.get(document)
  for (const field of fields) {
    const { name, flag, data } = field.markers
    const held = own?.get(name)
    if (!held) continue
    const { [name]: now, [data]: json } = valuesOf(document)
    const assigned = now !== held.shown ? { [name]: now } : json !== held.json ? { [data]: json } : {}
    const isCiphertext = Object.values(assigned).some((value) => field.isCiphertext(value))
    if (isCiphertext) showDecrypted(document, field, { [data]: json && '', ...assigned, [flag]: true }, true)
    own?.delete(name)
    if (isCiphertext) continue
    const entries: Doc = { [flag]: false, ...(valuesOf(document)[data] !== undefined && { [data]: '' }) }
    if (now !== held.shown) field.target.load(document, entries)
    else
      show(document, field, {
        ...entries,
        [name]: isDoc(now) && Object.keys(now).length > 0 ? laidOver(held.plain, now) : held.plain,
      })
  }
}

function reveal(document: Document, fields: readonly MarkedField[]): void {
  restore(document, fields)
  for (const field of fields) {
    const { name, flag, data } = field.markers
    const values = valuesOf(document)
    const holder = { [name]: values[name], [flag]: values[flag], [data]: values[data] }
    if (!oldValueIn(holder, field.markers) || (holder[name] === '' && holder[data] === '')) continue
    showDecrypted(document, field, holder)
  }
}

/** Adds the old package's methods, on top of those that another application to this schema has added. */
export function addToDocuments(schema: Schema, fieldsOf: FieldsOf): void {
  const add = (name: string, act: (document: Document, fields: readonly MarkedField[]) => void) => {
    const earlier = schema.methods[name]
    schema.methods[name] = function (this: Document) {
      earlier?.call(this)
      act(this, fieldsOf(this))
    }
  }
  add('encryptFieldsSync', conceal)
  add('decryptFieldsSync', reveal)
  add('stripEncryptionFieldMarkers', (document, fields) => {
    for (const { target, markers } of fields)
      target.load(document, { [markers.flag]: undefined, [markers.data]: undefined })
  })

  schema.pre<Document>('validate', function () {
    restore(this, fieldsOf(this))
  })
  schema.pre<Document>('save', function () {
    restore(this, fieldsOf(this))
    lastWritten.set(rootOf(this), new Map())
  })
  schema.post<Document>('save', function () {
    conceal(this, fieldsOf(this), lastWritten.get(rootOf(this)))
  })
}
