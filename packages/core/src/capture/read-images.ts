import type { Engine } from '../target/engine.js'
import type { Doc } from '../values/doc.js'
import { exactRead, fromServer } from '../values/exact-form.js'
import type { Image } from './image.js'
import { withPlainFields } from './server-errors.js'

const forImages = (options: Doc) => ({ ...options, ...exactRead, readPreference: 'primary' as const })

export async function* streamImages(engine: Engine, filter: Doc, options: Doc): AsyncGenerator<Image> {
  try {
    // Mongoose's collection returns a promise of the cursor while it is reconnecting.
    for await (const raw of await engine.raw.find(filter, forImages(options)))
      yield engine.imageOf(fromServer(raw) as Doc)
  } catch (error) {
    throw withPlainFields(engine, error)
  }
}

async function ask<T>(engine: Engine, request: Promise<T>, read: (reply: T) => Doc[]): Promise<Image[]> {
  try {
    return read(await request).map((raw) => engine.imageOf(fromServer(raw) as Doc))
  } catch (error) {
    throw withPlainFields(engine, error)
  }
}

export async function readImages(engine: Engine, filter: Doc, options: Doc): Promise<Image[]> {
  const cursor = await engine.raw.find(filter, forImages(options))
  return ask(engine, cursor.toArray(), (raws) => raws)
}

/** The image in the reply to a `findOne` or a `findOneAnd…` that was sent with `exactRead`. */
export async function imageFrom(engine: Engine, request: Promise<Doc | null>): Promise<Image | null> {
  const [image] = await ask(engine, request, (raw) => (raw ? [raw] : []))
  return image ?? null
}

export const readImage = (engine: Engine, filter: Doc, options: Doc): Promise<Image | null> =>
  imageFrom(engine, engine.raw.findOne(filter, forImages(options)))
