import { mongoose } from '@goosetrail/testing'

export const { ObjectId } = mongoose.Types
export const LONG_AGO = new Date('2001-01-01')

/** Replaces a model's documents, past every plugin. */
export async function seed(Model, documents = []) {
  await Model.collection.deleteMany({})
  if (documents.length > 0) await Model.collection.insertMany(documents.map((document) => ({ ...document })))
}

export const ids = (documents) => documents.map(({ _id }) => _id).sort((a, b) => a - b)

export const failure = (work) =>
  Promise.resolve()
    .then(work)
    .then(
      () => Promise.reject(new Error('It did not fail.')),
      (error) => error,
    )
