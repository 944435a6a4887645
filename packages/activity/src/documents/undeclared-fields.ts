import { fieldAt } from '@goosetrail/core/internal'
import { type Doc, isDoc, type Path } from '@goosetrail/core/kit'
import { memberFor, type RecordedCollection } from '../recorded-collections.js'

/** The fields of a document that its schema does not have, dotted and without array positions. */
export function undeclaredFields(collection: RecordedCollection, document: Doc | null): string[] {
  const { schema } = memberFor(collection, document).model
  const found = new Set<string>()
  function visit(value: unknown, path: Path): void {
    const declared = path.length === 0 ? undefined : fieldAt(schema, path)
    if (path.length > 0 && !declared) found.add(path.filter((key) => typeof key === 'string').join('.'))
    else if (declared?.instance === 'Mixed') return
    else if (Array.isArray(value)) for (const [index, element] of value.entries()) visit(element, [...path, index])
    else if (isDoc(value)) for (const [key, child] of Object.entries(value)) visit(child, [...path, key])
  }
  if (schema.get('strict') !== false) visit(document, [])
  found.delete('_id')
  return [...found]
}
