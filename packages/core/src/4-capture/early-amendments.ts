import { type Doc, overlap } from '../1-values/doc.js'
import { plainNumbers } from '../1-values/exact-form.js'
import { fingerprint } from '../1-values/fingerprint.js'
import { isSimpleId } from '../1-values/id-forms.js'
import { narrow } from '../1-values/narrow.js'
import { pathsOf } from '../1-values/update-paths.js'
import type { Image } from '../2-contract/image.js'
import type { UpdateWrite } from '../2-contract/operation.js'
import { covers, isPaused, type Plugin } from '../2-contract/plugin.js'
import type { PluginSet } from '../2-contract/plugin-set.js'
import { decimalPaths, isPredictable, predict } from './predict.js'
import type { UnitOfWork } from './unit-of-work.js'

// A plugin's `presume` names amendments that are certain before an update is sent, such as the stamp of a field that
// it sets. They become part of the update, which saves the second write that `amend` would need.

interface Group {
  readonly update: Doc
  readonly images: Image[]
}

const MOST_GROUPS = 4

function pluginsThatPresume(set: PluginSet, write: UpdateWrite): Plugin[] {
  const plugins = set.all.filter((plugin) => plugin.stages.presume && !isPaused(plugin, write))
  if (plugins.length === 0 || !isPredictable(write.update)) return []
  return set.updatesSecret(write.update) ? [] : plugins
}

/** The server refuses an update with two paths that overlap, so such fields are left to `amend`. */
function withoutOverlaps(
  { store }: UnitOfWork,
  fields: readonly (Readonly<Doc> | undefined)[],
  taken: readonly string[],
) {
  const entries = fields.flatMap((each) => Object.entries(each ?? {}))
  const free = entries.filter(([path, value]) => value !== undefined && !taken.some((other) => overlap(path, other)))
  return free.length > 0 ? (store.exactForm(Object.fromEntries(free)) as Doc) : undefined
}

export const withFields = (update: Doc, fields: Doc | undefined): Doc =>
  fields ? { ...update, $set: { ...(update.$set as Doc), ...fields } } : update

/** Returns a function that gives the early amendments for a document that has been read. */
export function earlyAmendmentsFor(unit: UnitOfWork, write: UpdateWrite): (before: Image) => Doc | undefined {
  const plugins = pluginsThatPresume(unit.plugins, write)
  if (plugins.length === 0) return () => undefined
  const update = write.update as Doc
  const taken = pathsOf(update)
  return ({ exact, plain: before }) => {
    if (decimalPaths(exact, update).length > 0) return undefined
    const after = plainNumbers(predict(exact, update, unit.store.bson)) as Doc
    const presuming = { write, at: unit.timeOf(write), images: { before, after } }
    const fields = plugins.map((plugin) => (covers(plugin, before) ? plugin.stages.presume?.(presuming)?.fields : {}))
    return withoutOverlaps(unit, fields, taken)
  }
}

/** The images, grouped by the update that each is to get. Many small statements would cost more than they save. */
export function groupsFor(unit: UnitOfWork, write: UpdateWrite, images: readonly Image[]): Group[] {
  const amendmentsOf = earlyAmendmentsFor(unit, write)
  const groups = new Map<string, Group>()
  for (const image of images) {
    const fields = amendmentsOf(image)
    const key = fingerprint(fields)
    if (groups.get(key)?.images.push(image)) continue
    if (groups.size === MOST_GROUPS) return [{ update: write.update as Doc, images: [...images] }]
    groups.set(key, { update: withFields(write.update as Doc, fields), images: [image] })
  }
  return [...groups.values()]
}

/** With any other filter, a further condition could make the write pick another document. */
function pinsId({ filter: { _id }, options }: UpdateWrite): boolean {
  return isSimpleId(_id) && !(typeof _id === 'string' && options.collation)
}

/** The early amendments for a document that has not been read, and a filter that only matches if they are right. */
export interface Guess {
  readonly filter: Doc
  readonly fields: Doc
}

export function guessFor(unit: UnitOfWork, write: UpdateWrite): Guess | undefined {
  const guesses = (pinsId(write) ? pluginsThatPresume(unit.plugins, write) : []).flatMap(({ only, stages }) => {
    const guess = only ? undefined : stages.presume?.({ write, at: unit.timeOf(write) })
    return guess?.condition === undefined ? [] : guess
  })
  if (guesses.length === 0) return undefined
  const fields = withoutOverlaps(
    unit,
    guesses.map((guess) => guess.fields),
    pathsOf(write.update as Doc),
  )
  const $expr = { $and: guesses.map(({ condition }) => condition) }
  return fields && { filter: narrow(write.filter, { $expr }), fields }
}
