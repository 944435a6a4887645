import type { Document } from 'mongoose'
import { childOf, type Doc, isDoc, isIndex, isWithin, valueAt } from '../../1-values/doc.js'
import { equal } from '../../1-values/equal.js'
import { plainNumbers } from '../../1-values/exact-form.js'
import type { Amendment } from '../../2-contract/stages.js'
import type { DocumentInternals } from '../internals/internals.js'

function loadPath(document: DocumentInternals, path: string, value: unknown): void {
  const { paths, nested } = document.$__schema
  const type = Object.hasOwn(paths, path) ? paths[path] : undefined
  if (type && value !== null && value !== undefined) {
    document.$__setValue(path, type.cast(value, document, true, undefined, {}))
  } else if (Object.hasOwn(nested, path) && isDoc(value)) {
    document.$__setValue(path, {})
    for (const [key, child] of Object.entries(value)) loadPath(document, `${path}.${key}`, child)
  } else {
    document.$__setValue(path, plainNumbers(value))
  }
}

export function load(document: Document, values: Doc): void {
  // The document's own `depopulate` may be a field.
  const { depopulate } = (document as DocumentInternals).$__schema.base.Model.prototype as Document
  for (const [key, value] of Object.entries(values)) {
    const populated = Object.keys((document as unknown as { $__: { populated?: Doc } }).$__.populated ?? {})
    for (const path of populated) if (isWithin(path, key)) depopulate.call(document, path)
    loadPath(document as DocumentInternals, key, value)
  }
}

/** The subdocument that holds a stored path, and the path within it. An array in memory may differ from the stored one. */
function holderOf(
  document: DocumentInternals,
  keys: readonly string[],
  stored: unknown,
): [DocumentInternals, string] | undefined {
  for (let length = 1; length < keys.length; length++) {
    const head = keys.slice(0, length)
    let child = document.$__getValue(head.join('.')) as DocumentInternals | DocumentInternals[] | undefined
    let rest = keys.slice(length)
    let storedChild = valueAt(stored, head)
    if (Array.isArray(child) && isIndex(rest[0] as string) && rest.length > 1) {
      storedChild = childOf(storedChild, rest[0] as string)
      const id = childOf(storedChild, '_id')
      child = id === undefined ? child[Number(rest[0])] : child.find((element) => equal(element?._doc?._id, id))
      rest = rest.slice(1)
      if (!child?.$__) return undefined
    }
    if (child && '$__' in Object(child) && '_doc' in child) return holderOf(child, rest, storedChild)
  }
  return [document, keys.join('.')]
}

/** Shows amended fields on the document that was saved. */
export function syncDocument(source: unknown, amendment: Amendment, after: Readonly<Doc>): void {
  const document = source as DocumentInternals
  for (const path of Object.keys(amendment)) {
    const keys = path.split('.')
    const found = holderOf(document, keys, after)
    if (found) loadPath(...found, structuredCopy(valueAt(after, keys)))
  }
}

// Recorders share the image, and the application may go on to change its document.
function structuredCopy(value: unknown): unknown {
  if (value instanceof Date) return new Date(value)
  if (Array.isArray(value)) return value.map(structuredCopy)
  return isDoc(value)
    ? Object.fromEntries(Object.entries(value).map(([key, child]) => [key, structuredCopy(child)]))
    : value
}
