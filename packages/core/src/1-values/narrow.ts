import { type Doc, setOwn } from './doc.js'

/** Adds a condition to a filter. The filter's own keys stay on top, where `$text` and upserts need them. */
export function narrow(filter: Doc, condition: Doc): Doc {
  const joined: Doc = {}
  let clashes: Doc | undefined
  for (const key of Object.keys(filter)) setOwn(joined, key, filter[key])
  for (const key of Object.keys(condition)) {
    if (Object.hasOwn(filter, key)) clashes ??= {}
    setOwn(Object.hasOwn(filter, key) ? (clashes as Doc) : joined, key, condition[key])
  }
  if (!clashes) return joined
  if (joined.$and !== undefined && !Array.isArray(joined.$and)) return { $and: [filter, condition] }
  return { ...joined, $and: [...(joined.$and ?? []), clashes] }
}
