import type { RecordedCollection } from '@goosetrail/activity/internal'
import { badRequest, forbidden, HttpError } from '../http/http-error.js'
import type { ViewerAction } from '../options.js'
import { type Access, modelsOf } from './access.js'

/** The allowed collections of a model. `authorize` is asked first, so a refusal is the same whether or not it exists. */
export async function collectionsNamed(access: Access, model: string, action: ViewerAction = 'read') {
  if (!(await access.may(action, { models: [model] }))) throw forbidden()
  const found = (await access.collections()).filter((collection) => modelsOf(collection).includes(model))
  const [first] = found
  if (!first) throw new HttpError(404, 'UNKNOWN_MODEL', 'No model of that name has a history here.')
  if (!(await access.may(action, { models: [first.target.name] }))) throw forbidden()
  return found
}

/** The one collection of a model. `name` chooses among those of a model that keeps a collection per tenant. */
export async function collectionNamed(access: Access, model: string, name?: string): Promise<RecordedCollection> {
  const all = await collectionsNamed(access, model)
  const [first, second] = all.filter(({ target }) => name === undefined || target.raw.collectionName === name)
  if (first && !second) return first
  throw badRequest("`collection` must name one of the model's collections.")
}
