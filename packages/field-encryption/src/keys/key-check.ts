import { discriminatorFilter, type GoosetrailError, type ModelTarget } from '@goosetrail/core'
import { latestRead, plainReply } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import { staleIndex } from '../errors.js'
import type { Field } from '../fields/field.js'
import { EMPTY, mapHolders, withSubtree } from '../fields/field-tree.js'
import type { SealedField } from '../fields/sealed-field.js'
import { envelopeOf } from '../format/stored-value.js'

const SAMPLE = 20
/** Where few documents have the fields, finding them could take a scan of the whole collection. */
const SCAN_MS = 500
const RECHECK_MS = 1000

type FindUnlisted = (stored: Doc, found: (path: string) => void) => void

const IS_BINARY = { $type: 'binData' }

/** As much of a field's path as a filter can name. */
const knownPart = ({ path }: Field) => path.split('.$*', 1)[0] as string

function holdingAny(fields: readonly Field[]): Doc {
  const clauses = fields.flatMap((field): Doc | Doc[] =>
    knownPart(field) === field.path
      ? [{ [field.path]: IS_BINARY }, { [`${field.path}.c`]: IS_BINARY }]
      : { [knownPart(field)]: { $exists: true } },
  )
  return { $or: clauses }
}

function valuesOf(field: Field, documents: readonly Doc[]): unknown[] {
  const values: unknown[] = []
  const tree = withSubtree(EMPTY, field.path.split('.'), { ...EMPTY, field })
  mapHolders(documents, tree, (holder, _leaf, key) => void values.push(holder[key]))
  return values.filter((value) => envelopeOf(value))
}

/** Tries the keys on stored values, and says why a search would miss them, if it would. */
function tryKeys(field: SealedField, values: readonly unknown[]): GoosetrailError | undefined {
  const failures: GoosetrailError[] = []
  let stale = false
  for (const stored of values) {
    try {
      const plain = field.decrypt(stored, envelopeOf(stored) as Uint8Array)
      stale ||= field.searchable && !field.hasCurrentIndex(stored, plain)
    } catch (error) {
      failures.push(error as GoosetrailError)
    }
  }
  if (stale) return staleIndex(field.label)
  // One damaged value among good ones says nothing against the keys.
  return failures.length === values.length ? failures[0] : undefined
}

/**
 * A search or a plain `$set` decrypts nothing, so under a wrong key it would find nothing, or put a value that nobody
 * else can read in place of a good one. So the keys are tried on a few stored values before a model's first operation.
 */
export class KeyCheck {
  fields: readonly SealedField[] = []
  /** The paths at which the sample had ciphertext, although they are not in `fields`. */
  unlisted: ReadonlySet<string> = new Set()
  readonly #target: ModelTarget
  readonly #findUnlisted: FindUnlisted
  #due = 0
  #running: Promise<void> | undefined
  #inconclusive = false

  constructor(target: ModelTarget, findUnlisted: FindUnlisted) {
    this.#target = target
    this.#findUnlisted = findUnlisted
  }

  /** Whether the keys may be wrong. A write must then decrypt a value before it replaces it. */
  get keysMayBeWrong(): boolean {
    return this.#inconclusive || this.fields.some(({ cipher }) => cipher.hasFailed)
  }

  /** Makes the next operation check again. */
  renew(): void {
    this.#due = 0
  }

  /** Undefined unless a check is due. The keys must be there. */
  ready(): Promise<void> | undefined {
    if (this.#due === Number.POSITIVE_INFINITY || this.fields.length === 0 || Date.now() < this.#due) return undefined
    this.#running ??= this.#check().finally(() => {
      this.#running = undefined
    })
    return this.#running
  }

  async #sample(filter: Doc): Promise<Doc[]> {
    const { raw, model } = this.#target
    // Not `target.scan`, which waits for this check.
    const options = {
      limit: SAMPLE,
      maxTimeMS: SCAN_MS,
      promoteBuffers: false,
      ...plainReply,
      ...latestRead(null),
    }
    const cursor = await raw.find({ ...filter, ...discriminatorFilter(model) }, options)
    return cursor.toArray()
  }

  async #check(): Promise<void> {
    let settled = true
    const sample = (filter: Doc) =>
      this.#sample(filter).catch((error) => {
        // A server that has refused, or has run out of time, would do so again.
        settled &&= /^Mongo(Server|OperationTimeout)Error$/.test(Object(error).name)
        return undefined
      })
    const documents = await sample(holdingAny(this.fields))
    const isWhole = documents !== undefined && documents.length < SAMPLE
    let seen = isWhole
    for (const field of this.fields) {
      let values = valuesOf(field, documents ?? [])
      if (values.length === 0 && field.searchable && !isWhole && settled)
        values = valuesOf(field, (await sample({ [`${field.path}.i`]: IS_BINARY })) ?? [])
      seen ||= values.length > 0
      field.unsearchable = tryKeys(field, values)
    }
    this.#inconclusive = !seen
    const unlisted = new Set<string>()
    for (const document of documents ?? []) this.#findUnlisted(document, (path) => unlisted.add(path))
    this.unlisted = unlisted
    // Another process may be migrating the values that stand in the way of a search.
    const refuses = unlisted.size > 0 || this.fields.some(({ searchable, unsearchable }) => searchable && unsearchable)
    if (settled) this.#due = refuses ? Date.now() + RECHECK_MS : Number.POSITIVE_INFINITY
  }
}
