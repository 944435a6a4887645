import { inspect } from 'node:util'

/** A raw key, which needs no stretching. */
export const key = (byte) => Buffer.alloc(32, byte)

export const isSealed = (value) => (value?.c ?? value)?.sub_type === 0x80

/** The error that `work` throws or rejects with. */
export async function failure(work) {
  try {
    await (typeof work === 'function' ? work() : work)
  } catch (error) {
    return error
  }
  throw new Error(`Expected a failure of ${work}`)
}

let twins = 0

/** Another model on the same collection, as another instance of the application would have. */
export function twin(Model, definition, plugins, options) {
  const schema = new Model.base.Schema(definition, { autoIndex: false, autoCreate: false, ...options })
  for (const plugin of plugins) schema.plugin(...[plugin].flat())
  return Model.db.model(`Twin${++twins}`, schema, Model.collection.name)
}

/** The text of the commands that the file's connection sends while `work` runs. */
export async function sentBy({ connection }, work) {
  let text = ''
  const note = ({ command }) => {
    text += inspect(command, { depth: null })
  }
  const client = connection.getClient().on('commandStarted', note)
  try {
    await work()
  } finally {
    client.off('commandStarted', note)
  }
  return text
}
