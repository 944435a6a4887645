import { GoosetrailError, type Settings, sharedState } from '@goosetrail/core/engine'
import { checkOptions, type Doc, is, isDoc, type OptionRule } from '@goosetrail/core/kit'
import type { Document } from 'mongodb'
import { wholeNumber } from '../layers/call-options.js'

export type Operation = 'create' | 'update' | 'delete'

export interface TrackerOptions extends Pick<Settings, 'transactions' | 'onRecordError'> {
  /** False makes the layer a plain `DataLayer`. */
  track?: boolean | undefined
  /** Where entries go: a history collection (the default), or an array in the document. */
  storage?: 'collection' | 'inline' | undefined
  /** The history collection. Default: the collection's name and `_history`. */
  historyCollection?: string | null | undefined
  /** Another name for `historyCollection`. */
  collection?: string | null | undefined
  /** The array of inline storage. Default: `'__history'`. */
  historyField?: string | undefined
  /** Keeps only this many entries for each document. Default: 0, which keeps all. */
  maxHistory?: number | undefined
  /** Stores entries in pages of this size, and keeps all whatever `maxHistory` says. Not for inline storage. */
  archiveAfter?: number | false | undefined
  /** The only paths that entries hold. Default: all. */
  watchFields?: readonly string[] | undefined
  /** Paths that no entry holds. */
  ignoreFields?: readonly string[] | undefined
  /** What to record. Default: all three. */
  operations?: readonly Operation[] | undefined
  /** Fields for every entry. */
  meta?: Document | undefined
}

type GlobalOptions = TrackerOptions & Pick<Settings, 'revisionField' | 'logger'>

/** The options that shape a history. Entries carry them, so that a restore can go on in the same way. */
export interface Layout {
  readonly storage: 'collection' | 'inline'
  readonly historyField: string
  readonly maxHistory: number
  readonly archiveAfter: number | false
  readonly watchFields: readonly string[]
  readonly ignoreFields: readonly string[]
  readonly operations: readonly Operation[]
}

export interface Tracking extends Layout, Pick<Settings, 'transactions' | 'onRecordError'> {
  readonly track: boolean
  readonly historyCollection: string
  readonly meta: Doc
}

export const DEFAULT_LAYOUT: Layout = {
  storage: 'collection',
  historyField: '__history',
  maxHistory: 0,
  archiveAfter: false,
  watchFields: [],
  ignoreFields: [],
  operations: ['create', 'update', 'delete'],
}

const fieldName: OptionRule = {
  expects: 'a field name other than _id, with no dot and no leading $ or /',
  accepts: (value) => typeof value === 'string' && /^[^$./][^.]*$/.test(value) && value !== '_id',
}
const paths: OptionRule = {
  expects: "an array of paths such as 'role' or 'address.city'",
  accepts: (value) => is.strings.accepts(value) && (value as string[]).every((path) => !path.split('.').includes('')),
}

export const trackerRules = {
  track: is.boolean,
  storage: is.oneOf('collection', 'inline'),
  historyCollection: is.string,
  collection: is.string,
  historyField: fieldName,
  maxHistory: wholeNumber,
  archiveAfter: is.either(wholeNumber, { expects: 'false', accepts: (value) => value === false }),
  watchFields: paths,
  ignoreFields: paths,
  operations: {
    expects: "an array of 'create', 'update' and 'delete'",
    accepts: (value: unknown) =>
      Array.isArray(value) && value.every((each) => DEFAULT_LAYOUT.operations.includes(each)),
  },
  meta: is.object,
  transactions: is.oneOf('auto', 'never', 'required'),
  onRecordError: is.oneOf('throw', 'log'),
}
const layerRules = { ...trackerRules, stringIds: is.boolean }
const globalRules = {
  ...trackerRules,
  revisionField: fieldName,
  logger: {
    expects: 'an object with an error method',
    accepts: (value: unknown) => is.function.accepts(Object(value).error),
  },
}

const state = sharedState('datalayer.tracking', () => ({
  global: {} as GlobalOptions,
  layers: new Map<string, Layout>(),
}))

/** Checks options, and returns copies of those that have a value. Null counts as absent. */
export function givenOptions<T>(owner: string, options: T | undefined, rules: Record<string, OptionRule>): Partial<T> {
  if (!isDoc(options)) checkOptions(owner, options, rules)
  const entries = Object.entries(options ?? {}).filter(([, value]) => value !== undefined && value !== null)
  const given = Object.fromEntries(entries.map(([name, value]) => [name, Array.isArray(value) ? [...value] : value]))
  checkOptions(owner, given, rules)
  if (given.collection !== undefined) given.historyCollection ??= given.collection
  delete given.collection
  return given as Partial<T>
}

/** Sets defaults for the layers that are made afterwards. An option that is null or undefined goes back to its own. */
export function configureTracker(options: GlobalOptions = {}): void {
  const given = givenOptions('configureTracker', options, globalRules)
  const named = new Set(Object.keys(options ?? {}).map((name) => (name === 'collection' ? 'historyCollection' : name)))
  state.global = { ...Object.fromEntries(Object.entries(state.global).filter(([name]) => !named.has(name))), ...given }
}

export const revisionField = (): string => state.global.revisionField ?? '__rev'

export const logger = { error: (error: Error): void => (state.global.logger ?? console).error(error) }

/** Checked options, laid over the global ones. */
export function trackingFor(name: string, given: TrackerOptions): Tracking {
  const { revisionField, logger, ...global } = state.global
  const defaults = { ...DEFAULT_LAYOUT, track: true, historyCollection: `${name}_history` }
  const tracking = { ...defaults, ...global, ...given, meta: { ...global.meta, ...given.meta } } as Tracking
  if (tracking.track && tracking.historyCollection === name) {
    throw new GoosetrailError('INVALID_OPTION', `${name} cannot be its own history collection. Name another.`)
  }
  return tracking
}

/** As `trackingFor`, for unchecked options. Readers and restores in this process then go by this layer's layout. */
export function trackingForLayer(name: string, options: TrackerOptions | undefined): Tracking {
  const tracking = trackingFor(name, givenOptions(name, options, layerRules))
  if (tracking.track) state.layers.set(name, layoutOf(tracking))
  return tracking
}

export function layoutOf(tracking: Layout): Layout {
  const { storage, historyField, maxHistory, archiveAfter, watchFields, ignoreFields, operations } = tracking
  return { storage, historyField, maxHistory, archiveAfter, watchFields, ignoreFields, operations }
}

/** How this process tracks a collection: as its latest layer does, else as the global options say. */
export const currentLayout = (name: string): Layout =>
  state.layers.get(name) ?? layoutOf({ ...DEFAULT_LAYOUT, ...state.global } as Layout)
