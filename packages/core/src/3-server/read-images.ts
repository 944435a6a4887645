import type { Doc } from '../1-values/doc.js'
import type { Image } from '../2-contract/image.js'
import { readAll, readOne } from './reads.js'
import type { Store } from './store.js'

export async function readImage(store: Store, filter: Doc, options: Doc): Promise<Image | null> {
  const raw = await readOne(store, filter, options)
  return raw && store.imageOf(raw)
}

export async function readImages(store: Store, filter: Doc, options: Doc): Promise<Image[]> {
  return (await readAll(store, filter, options)).map((raw) => store.imageOf(raw))
}
