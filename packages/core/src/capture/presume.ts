import type { UpdateWrite } from '../operations/operation.js'
import type { Plugin } from '../plugins/stages.js'
import { touchesSecret } from '../stages/decode.js'
import { bsonType, type Doc } from '../values/doc.js'
import { plainNumbers } from '../values/exact-form.js'
import { fingerprint } from '../values/fingerprint.js'
import { narrow } from './guard.js'
import type { Image } from './image.js'
import { decimalPaths, isPredictable, predict } from './predict.js'
import { covers, isPaused, type Unit } from './unit.js'

// Presumed fields become part of the update, so they are stored, or not, with it, and the image after has them.

interface Group {
  readonly update: Doc
  readonly images: Image[]
}

const MOST_GROUPS = 4

const pathsOf = (update: Doc) => Object.values(update).flatMap((paths) => Object.keys(paths as Doc))
const overlap = (a: string, b: string) => a === b || a.startsWith(`${b}.`) || b.startsWith(`${a}.`)

function presumers({ engine }: Unit, write: UpdateWrite): Plugin[] {
  const plugins = engine.plugins.filter((plugin) => plugin.stages.presume && !isPaused(plugin, write))
  if (plugins.length === 0 || !isPredictable(write.update)) return []
  return pathsOf(write.update).some((path) => touchesSecret(engine, path)) ? [] : plugins
}

/** The server refuses an update with two paths that overlap, so such fields are left to `amend`. */
function apart({ engine }: Unit, fields: readonly (Readonly<Doc> | undefined)[], taken: readonly string[]) {
  const entries = fields.flatMap((each) => Object.entries(each ?? {}))
  const free = entries.filter(([path, value]) => value !== undefined && !taken.some((other) => overlap(path, other)))
  return free.length > 0 ? (engine.exactForm(Object.fromEntries(free)) as Doc) : undefined
}

export const withFields = (update: Doc, fields: Doc | undefined): Doc =>
  fields ? { ...update, $set: { ...(update.$set as Doc), ...fields } } : update

/** A function that gives the fields to write along to a document that has been read. */
export function presumedFor(unit: Unit, write: UpdateWrite): (before: Image) => Doc | undefined {
  const plugins = presumers(unit, write)
  if (plugins.length === 0) return () => undefined
  const update = write.update as Doc
  const taken = pathsOf(update)
  return ({ exact, plain: before }) => {
    if (decimalPaths(exact, update).length > 0) return undefined
    const after = plainNumbers(predict(exact, update, unit.engine.bson)) as Doc
    const presuming = { write, at: unit.timeOf(write), images: { before, after } }
    const fields = plugins.map((plugin) => (covers(plugin, before) ? plugin.stages.presume?.(presuming)?.fields : {}))
    return apart(unit, fields, taken)
  }
}

/** The images, grouped by the update that each is to get. Many small statements would cost more than they save. */
export function groupsFor(unit: Unit, write: UpdateWrite, images: readonly Image[]): Group[] {
  const presumed = presumedFor(unit, write)
  const groups = new Map<string, Group>()
  for (const image of images) {
    const fields = presumed(image)
    const key = fingerprint(fields)
    if (groups.get(key)?.images.push(image)) continue
    if (groups.size === MOST_GROUPS) return [{ update: write.update as Doc, images: [...images] }]
    groups.set(key, { update: withFields(write.update as Doc, fields), images: [image] })
  }
  return [...groups.values()]
}

/** With any other filter, a further condition could make the write pick another document. */
function pinsId({ filter: { _id }, options }: UpdateWrite): boolean {
  return bsonType(_id) === 'ObjectId' || typeof _id === 'number' || (typeof _id === 'string' && !options.collation)
}

/** The fields to write along to a document that has not been read, and a filter that only matches if they are right. */
export interface Guess {
  readonly filter: Doc
  readonly fields: Doc
}

export function guessFor(unit: Unit, write: UpdateWrite): Guess | undefined {
  const guesses = (pinsId(write) ? presumers(unit, write) : []).flatMap(({ only, stages }) => {
    const guess = only ? undefined : stages.presume?.({ write, at: unit.timeOf(write) })
    return guess?.condition === undefined ? [] : guess
  })
  if (guesses.length === 0) return undefined
  const fields = apart(
    unit,
    guesses.map((guess) => guess.fields),
    pathsOf(write.update as Doc),
  )
  const $expr = { $and: guesses.map(({ condition }) => condition) }
  return fields && { filter: narrow(write.filter, { $expr }), fields }
}
