import type { Write } from './operation.js'

interface Traits {
  readonly kind: Write['kind']
  readonly many?: true
  /** The result is a document, not counts. */
  readonly findsDocument?: true
}

/** The collection methods that make one write. */
export const WRITE_METHODS = {
  insertOne: { kind: 'insert' },
  updateOne: { kind: 'update' },
  updateMany: { kind: 'update', many: true },
  replaceOne: { kind: 'replace' },
  deleteOne: { kind: 'delete' },
  deleteMany: { kind: 'delete', many: true },
  findOneAndUpdate: { kind: 'update', findsDocument: true },
  findOneAndReplace: { kind: 'replace', findsDocument: true },
  findOneAndDelete: { kind: 'delete', findsDocument: true },
} as const satisfies Record<string, Traits>

export type WriteMethod = keyof typeof WRITE_METHODS

export const traitsOf = (method: WriteMethod): Traits => WRITE_METHODS[method]

/** The method that runs a write as it now is, which a rewrite may have made another than the one called. */
export function methodFor(write: Write, findsDocument = false): WriteMethod {
  const many = write.kind !== 'insert' && write.many
  const fits = (traits: Traits) =>
    traits.kind === write.kind && Boolean(traits.many) === many && Boolean(traits.findsDocument) === findsDocument
  return (Object.keys(WRITE_METHODS) as WriteMethod[]).find((method) => fits(traitsOf(method))) as WriteMethod
}
