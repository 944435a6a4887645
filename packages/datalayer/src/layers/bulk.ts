import { asDocument, withPlainDocuments } from '@goosetrail/core/internal'
import { type Doc, valueAt } from '@goosetrail/core/kit'
import { currentConnection } from '../connection.js'
import { checkArray, checkName, documentFrom, filterFrom, invalidArgument } from './arguments.js'
import { insertStamps, stampedUpdate, type User, updateStamps } from './stamps.js'

const METHODS = ['insertOne', 'replaceOne', 'updateOne', 'updateMany', 'deleteOne', 'deleteMany']

const newId = (): unknown => currentConnection().client.options.pkFactory.createPk()

/** Copies of `bulkWrite` operations with the stamps that they lack. The driver judges those that are malformed. */
export function stampedOperations(owner: string, operations: readonly Doc[], user: User | null, options: Doc): Doc[] {
  checkArray(owner, 'the operations', operations)
  const [inserted, updated] = [insertStamps(user), updateStamps(user)]
  return operations.map((given) => {
    const operation = documentFrom(owner, 'each operation', given)
    const method = METHODS.find((name) => name in operation)
    const statement = method && asDocument(operation[method])
    if (!statement) return operation
    if (method === 'insertOne') {
      const original = (statement.document ?? operation.insertOne) as Doc
      const document = asDocument(original)
      if (!document) return operation
      // As the driver does, on the caller's own object.
      original._id ??= document._id ?? newId()
      return { insertOne: { document: { ...document, ...inserted, ...document, _id: document._id ?? original._id } } }
    }
    const deletes = method.startsWith('delete')
    const filter = filterFrom(owner, statement.filter, options, deletes)
    if (deletes) return operation
    if (method === 'replaceOne') {
      const replacement = asDocument(statement.replacement)
      return replacement ? { replaceOne: { ...statement, replacement: { ...replacement, ...updated } } } : operation
    }
    const update = stampedUpdate(owner, statement.update, user, statement.upsert ? filter : undefined)
    return { [method]: { ...statement, update } }
  })
}

/** One upsert for each document, which finds its match by the value at `matchField`. */
export function upsertsFor(owner: string, documents: readonly unknown[], matchField: string, user: User | null): Doc[] {
  checkArray(owner, 'the documents', documents)
  checkName(owner, 'the match field', matchField)
  const path = matchField.split('.')
  return documents.map((document, index) => {
    const { updatedAt, updatedBy, ...$set } = documentFrom(owner, 'each document', document)
    let key = $set[matchField] ?? valueAt(path.length > 1 ? withPlainDocuments($set) : $set, path)
    if (matchField === '_id') {
      key ??= newId()
      delete $set._id
    }
    if (key === undefined || key === null) {
      throw invalidArgument(owner, `document ${index} has no \`${matchField}\` to match on. Nothing was written.`)
    }
    const filter = { [matchField]: { $eq: key } }
    return { updateOne: { filter, update: stampedUpdate(owner, { $set }, user, filter), upsert: true } }
  })
}
