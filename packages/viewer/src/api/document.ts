import {
  blameOf,
  compareStates,
  memberFor,
  stateAt,
  type TimelineItem,
  timelineOf,
} from '@goosetrail/activity/internal'
import { GoosetrailError } from '@goosetrail/core'
import { type Access, subjectOfItem } from '../access/access.js'
import { keyOf } from '../access/id-text.js'
import { DOCUMENT, type OpenDocument, openDocument, pointIn } from '../access/open-document.js'
import { pageOf } from '../access/search.js'
import { flag, pageSize, parametersOf, required } from '../http/input.js'
import { LIMITS } from '../limits.js'
import { changesOf, FOR_DOCUMENT, FOR_LIST } from '../present/changes-of.js'
import { budgetOf, jsonOf } from '../present/json-of.js'
import { Presenter } from '../present/presenter.js'
import type { Blame, Comparison, State, Timeline, TimelineEntry } from '../shapes.js'

async function open<Name extends string>(access: Access, names: readonly Name[]) {
  const input = parametersOf(access.url, [...DOCUMENT, 'reveal', ...names])
  const reveal = flag('reveal', input.reveal)
  const action = reveal ? 'reveal' : 'read'
  const opened = await openDocument(access, input, action)
  const presenter = new Presenter(access, reveal)
  const mask = await presenter.maskFor(opened.document.collection, opened.subject)
  const shows = (item: TimelineItem) => access.may(action, subjectOfItem(item))
  return { ...opened, input, presenter, mask, shows }
}

type Opened = Awaited<ReturnType<typeof open>>

/** The entries that may be shown, from the one after the cursor's. */
async function* entriesAfter({ document, shows }: Opened, cursor: string | undefined): AsyncGenerator<TimelineItem> {
  let [isReached, isNewerShown] = [cursor === undefined, true]
  for await (const item of timelineOf(document)) {
    const isShown = await shows(item)
    // A break holds values of the state that follows it.
    if (isReached && isShown) yield isNewerShown ? item : { ...item, breakAfter: undefined }
    isReached ||= item.point === cursor
    isNewerShown = isShown
  }
  if (!isReached) throw new GoosetrailError('INVALID_CURSOR', 'The timeline has no such entry.')
}

async function timelineEntry({ presenter, mask }: Opened, item: TimelineItem): Promise<TimelineEntry> {
  const { states, breakAfter, isBroken } = item
  return {
    ...(await presenter.linkedEntry(item)),
    breakAfter: breakAfter && changesOf(mask.changes(breakAfter), FOR_LIST),
    isBroken,
    hasBefore: Boolean(states?.before),
    hasAfter: Boolean(states?.after && !states.uncertain),
  }
}

export async function getTimeline(access: Access): Promise<Timeline> {
  const opened = await open(access, ['limit', 'cursor'])
  const { document, subject, input, presenter } = opened
  const { collection, id, live, behind } = document
  const { page, last } = await pageOf(entriesAfter(opened, input.cursor), pageSize(input.limit))
  const entries = await Promise.all(page.map((item) => timelineEntry(opened, item)))
  const { model, trash } = memberFor(collection, live?.exact)
  return {
    model: live ? model.modelName : (entries[0]?.model ?? model.modelName),
    collection: collection.target.raw.collectionName,
    key: keyOf(collection, id),
    label: live ? presenter.label(collection, live.exact) : entries[0]?.label,
    status: live ? (trash?.isHidden(live.exact) ? 'trashed' : 'live') : 'deleted',
    isBehind: behind !== undefined,
    can: {
      reveal: presenter.mask(collection).hidesAny && (await access.may('reveal', subject)),
      restore: access.settings.writable === true && (await access.may('restore', subject)),
    },
    entries,
    next: last?.point ?? null,
  }
}

async function admittedState({ document, admit }: OpenDocument, name: string, point: string) {
  const state = await stateAt(document, pointIn(name, point))
  await admit(state.document)
  return state
}

export async function getState(access: Access): Promise<State> {
  const opened = await open(access, ['at'])
  const { document, omitted } = await admittedState(opened, 'at', opened.input.at ?? 'now')
  return { document: jsonOf(opened.mask.value(document), budgetOf(LIMITS.documentLength)), omitted }
}

export async function getComparison(access: Access): Promise<Comparison> {
  const opened = await open(access, ['from', 'to'])
  const from = await admittedState(opened, 'from', required(opened.input, 'from'))
  const to = await admittedState(opened, 'to', opened.input.to ?? 'now')
  const changes = opened.mask.changes(compareStates(opened.document.collection, from, to))
  return { ...changesOf(changes, FOR_DOCUMENT), omitted: [...new Set([...from.omitted, ...to.omitted])] }
}

export async function getBlame(access: Access): Promise<Blame> {
  const { document, presenter, mask, shows } = await open(access, [])
  // The fields inside a masked value become that value, last changed when any of them was.
  const byField = new Map<string, { value: unknown; item: TimelineItem | undefined }>()
  for (const { path, value, item } of await blameOf(document, LIMITS.blamedEntries)) {
    const field = (mask.rootOf(path) ?? path).join('.')
    const other = byField.get(field)
    const isNewer = !other || (other.item && (!item || item.entry.at > other.item.entry.at))
    if (isNewer) byField.set(field, { value: mask.value(value, path), item })
  }
  const budget = budgetOf(LIMITS.documentLength)
  const fields = [...byField].slice(0, LIMITS.changesPerDocument).map(async ([field, { value, item }]) => {
    const shown = { field, value: jsonOf(value, budget) }
    if (!item || !(await shows(item))) return shown
    const bare = { ...item, entry: { ...item.entry, changes: [], meta: undefined } }
    const { changes: _, ...entry } = await presenter.linkedEntry(bare, { ...FOR_LIST, length: LIMITS.reasonLength })
    return { ...shown, entry }
  })
  return { fields: await Promise.all(fields) }
}
