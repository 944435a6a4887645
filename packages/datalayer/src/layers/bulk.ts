import { type Doc, isDoc, valueAt } from '@goosetrail/core/kit'
import { currentConnection } from '../connection.js'
import { checkArray, checkName, checkObject, invalidArgument } from './call-options.js'
import { insertStamps, stampedUpdate, type User, updateStamps } from './stamps.js'

const newId = (): unknown => currentConnection().client.options.pkFactory.createPk()

/** Copies of `bulkWrite` operations with the stamps that they lack. The driver judges those that are malformed. */
export function stampedOperations(owner: string, operations: readonly Doc[], user: User | null): Doc[] {
  checkArray(owner, 'the operations', operations)
  const [inserted, updated] = [insertStamps(user), updateStamps(user)]
  return operations.map((operation) => {
    checkObject(owner, 'each operation', operation)
    const { insertOne, replaceOne } = operation
    if (isDoc(insertOne)) {
      const document = insertOne.document ?? insertOne
      if (!isDoc(document)) return operation
      // As the driver does, on the caller's own object.
      document._id ??= newId()
      return { insertOne: { document: { ...document, ...inserted, ...document } } }
    }
    if (isDoc(replaceOne) && isDoc(replaceOne.replacement)) {
      return { replaceOne: { ...replaceOne, replacement: { ...replaceOne.replacement, ...updated } } }
    }
    const method = 'updateOne' in operation ? 'updateOne' : 'updateMany'
    const statement = operation[method]
    if (!isDoc(statement)) return operation
    const update = stampedUpdate(
      owner,
      statement.update,
      user,
      statement.upsert ? (statement.filter as Doc) : undefined,
    )
    return { [method]: { ...statement, update } }
  })
}

/** One upsert for each document, which finds its match by the value at `matchField`. */
export function upsertsFor(owner: string, documents: readonly unknown[], matchField: string, user: User | null): Doc[] {
  checkArray(owner, 'the documents', documents)
  checkName(owner, 'the match field', matchField)
  const path = matchField.split('.')
  return documents.map((document, index) => {
    checkObject(owner, 'each document', document)
    const { updatedAt, updatedBy, ...$set } = document
    let key = $set[matchField] ?? valueAt($set, path)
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
