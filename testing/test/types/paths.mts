import { type ArchiverOptions, archiver } from '@goosetrail/archiver'
import type { PathOf, PatternOf } from '@goosetrail/core'
import { type FieldEncryptionOptions, fieldEncryption } from '@goosetrail/field-encryption'
import { fieldEncryption as legacyEncryption } from '@goosetrail/field-encryption/legacy'
import { changeLoggingPlugin, logHistory, type PluginOptions, type TrackedField } from '@goosetrail/log-history'
import { mongooseHistoryTrace, type TraceOptions } from '@goosetrail/log-history/trace'
import { mongooseTracker, type Options } from '@goosetrail/log-history/tracker'
import { type ModifiedAtOptions, modifiedAt } from '@goosetrail/modified-at'
import { type PatchHistoryOptions, patchHistory } from '@goosetrail/patch-history'
import { patchHistory as audit } from '@goosetrail/patch-history/audit'
import { type CascadeRule, type SoftDeleteOptions, softDelete } from '@goosetrail/soft-delete'
import mongoose, { type InferSchemaType, Schema, type Types } from 'mongoose'

interface Order {
  token?: string
  owner: Types.ObjectId
  address?: { city: string; since: Date } | null
  items: { sku: string; cost: number }[]
  tags: string[]
  byName: Map<string, { pin: string }>
  extra: unknown
  // biome-ignore lint/suspicious/noExplicitAny: Mongoose infers this for a Mixed path
  mixed: any
  parent?: Order
  children: Order[]
}

export const paths: PathOf<Order>[] = [
  '_id',
  'address.city',
  'items.cost',
  'items.$.cost',
  'items.$.*',
  'tags.0',
  'byName.$*.pin',
  'extra.a.b',
  'mixed.a.b',
  'parent.children.$.token',
  'parent.parent.parent.parent.parent.parent.token',
]
export const patterns: PatternOf<Order>[] = ['token', '/token', '/items/*/cost', '*.pin']
// @ts-expect-error A mistyped field of an element.
export const inElement: PathOf<Order> = 'items.$.cots'
// @ts-expect-error A mistyped field of a type that holds itself.
export const inParent: PathOf<Order> = 'children.$.tokn'
// @ts-expect-error A method is no path.
export const inDate: PathOf<Order> = 'address.since.getTime'
// @ts-expect-error A mistyped pointer.
export const inPointer: PatternOf<Order> = '/address/cty'

// @ts-expect-error A mistyped field further down.
export const inParentsAddress: PathOf<Order> = 'parent.address.cty'

// Listing every path of types that all refer to one another would exhaust the compiler.
type Linked<Name extends string> = Record<`${Name}${'A' | 'B' | 'C' | 'D' | 'E'}${1 | 2 | 3 | 4 | 5}`, string> & {
  author?: Linked<'author'> | Types.ObjectId
  team?: Linked<'team'>
  project?: Linked<'project'>
  comments: Linked<'comment'>[]
  tasks: Linked<'task'>[]
  files: Linked<'file'>[]
}
export const linked: PatternOf<Linked<'post'>>[] = ['team.teamA1', 'tasks.$.author.team.files.fileB2']
// @ts-expect-error
export const inLinked: PatternOf<Linked<'post'>> = 'tasks.$.teamA1'

// An editor completes the members of a union, so a text must not have swallowed them.
export const offered: Extract<PathOf<Order>, 'address.city'> = 'address.city'

const inferred = new Schema({
  lines: [{ sku: String, parts: [{ code: String }] }],
  card: new Schema({ number: String }),
  labels: { type: Map, of: String },
  data: Schema.Types.Mixed,
})
type Inferred = InferSchemaType<typeof inferred>
export const ofInferred: PathOf<Inferred>[] = ['lines.$.parts.code', 'lines._id', 'card.number', 'labels.a', 'data.a']
// @ts-expect-error A mistyped field of an inferred schema.
export const inInferred: PathOf<Inferred> = 'lines.parts.cod'
// @ts-expect-error A member of a subdocument is no path.
export const member: PathOf<Inferred> = 'lines.errors'

const schema = new Schema<Order>()
const secret = 'a passphrase'
const keyed = { value: 'items', arrayType: 'custom-key', arrayKey: 'sku' } as const

schema.plugin(patchHistory<Order>, { excludes: ['/token'] })
schema.plugin(audit<Order>, { excludes: ['token'] })
schema.plugin(archiver<Order>, { excludes: ['items.cost'], userField: 'owner' })
schema.plugin(softDelete<Order>, { unique: ['token', ['owner', 'address.city']] })
schema.plugin(fieldEncryption<Order>, { fields: ['token'], searchable: ['token'], secret })
schema.plugin(legacyEncryption<Order>, { fields: ['token'], secret })
schema.plugin(logHistory<Order>, {
  trackedFields: [{ value: 'address.city' }, { ...keyed, trackedFields: [{ value: 'cost' }] }],
  softDelete: { field: 'token', value: 'gone' },
})
schema.plugin(changeLoggingPlugin<Order>, {
  trackedFields: [{ ...keyed, contextFields: { doc: ['token'], item: ['cost'] } }],
})
schema.plugin(mongooseHistoryTrace<Order>, { omitPaths: ['token'], redact: ['address'] })
schema.plugin(mongooseTracker<Order>, { fieldsToTrack: ['items.$.cost'], fieldsNotToTrack: ['city', '__v'] })
schema.plugin(modifiedAt<Order>, ['items.$.cost'])
schema.plugin(modifiedAt<Order>, { fields: ['token'], taggedAt: (order) => order.tags.length })

// @ts-expect-error
schema.plugin(patchHistory<Order>, { excludes: ['tokn'] })
// @ts-expect-error
schema.plugin(audit<Order>, { excludes: ['tokn'] })
// @ts-expect-error
schema.plugin(archiver<Order>, { excludes: ['tokn'] })
// @ts-expect-error
schema.plugin(archiver<Order>, { userField: 'ownr' })
// @ts-expect-error
schema.plugin(softDelete<Order>, { unique: [['owner', 'tokn']] })
// @ts-expect-error
schema.plugin(fieldEncryption<Order>, { fields: ['tokn'], secret })
// @ts-expect-error
schema.plugin(fieldEncryption<Order>, { fields: ['token'], searchable: ['tokn'], secret })
// @ts-expect-error
schema.plugin(fieldEncryption<Order>, { fields: ['token'], decrypt: ['tokn'], secret })
// @ts-expect-error
schema.plugin(legacyEncryption<Order>, { fields: ['tokn'], secret })
// @ts-expect-error
schema.plugin(logHistory<Order>, { redact: ['tokn'] })
// @ts-expect-error
schema.plugin(logHistory<Order>, { contextFields: ['tokn'] })
// @ts-expect-error
schema.plugin(logHistory<Order>, { modelKeyId: 'tokn' })
// @ts-expect-error
schema.plugin(logHistory<Order>, { userField: 'ownr' })
// @ts-expect-error
schema.plugin(logHistory<Order>, { softDelete: { field: 'tokn', value: 1 } })
// @ts-expect-error
schema.plugin(logHistory<Order>, { trackedFields: [{ value: 'tokn' }] })
// @ts-expect-error
schema.plugin(logHistory<Order>, { trackedFields: [{ value: 'items', arrayKey: 'token' }] })
// @ts-expect-error
schema.plugin(changeLoggingPlugin<Order>, { trackedFields: [{ ...keyed, trackedFields: [{ value: 'cots' }] }] })
// @ts-expect-error
schema.plugin(changeLoggingPlugin<Order>, { trackedFields: [{ ...keyed, contextFields: { item: ['cots'] } }] })
// @ts-expect-error
schema.plugin(mongooseHistoryTrace<Order>, { omitPaths: ['tokn'] })
// @ts-expect-error
schema.plugin(mongooseHistoryTrace<Order>, { redact: ['tokn'] })
// @ts-expect-error
schema.plugin(mongooseTracker<Order>, { fieldsToTrack: ['tokn'] })
// @ts-expect-error
schema.plugin(mongooseTracker<Order>, { fieldsNotToTrack: ['tokn'] })
// @ts-expect-error
schema.plugin(modifiedAt<Order>, ['tokn'])
// @ts-expect-error
schema.plugin(modifiedAt<Order>, { fields: ['tokn'] })
// @ts-expect-error
schema.plugin(modifiedAt<Order>, { taggedAt: (order) => order.tgs })
// @ts-expect-error
export const rule: CascadeRule<Order> = { model: 'Order', foreignField: 'ownr' }

// Options that are typed apart fit the plugin without a type argument.
schema.plugin(patchHistory, { excludes: ['token'] } satisfies PatchHistoryOptions<Order>)
schema.plugin(patchHistory, {} as PatchHistoryOptions<Order>)
schema.plugin(archiver, {} as ArchiverOptions<Order>)
schema.plugin(softDelete, {} as SoftDeleteOptions<Order>)
schema.plugin(softDelete<Order>, { cascade: [rule] })
schema.plugin(fieldEncryption, {} as FieldEncryptionOptions<Order>)
schema.plugin(logHistory, {} as PluginOptions<Order>)
schema.plugin(mongooseHistoryTrace, {} as TraceOptions<Order>)
schema.plugin(mongooseTracker, {} as Options<Order>)
schema.plugin(modifiedAt, {} as ModifiedAtOptions<Order>)

// Without a document type, any text is a path.
const any: string[] = []
const fields: TrackedField[] = [{ value: 'a', arrayKey: 'b', trackedFields: [{ value: 'c' }] }]
schema.plugin(patchHistory, { excludes: any })
schema.plugin(archiver, { excludes: any, userField: '' })
schema.plugin(softDelete, { unique: any })
schema.plugin(logHistory, { redact: any, trackedFields: fields })
schema.plugin(mongooseTracker, { fieldsToTrack: any, fieldsNotToTrack: any })
schema.plugin(modifiedAt, { fields: any, paidAt: (order) => order.paid })
mongoose.plugin(fieldEncryption, { fields: any, secret })
fieldEncryption(schema, { fields: ['a.b'], searchable: any, secret })
logHistory(schema, { trackedFields: [{ value: 'a', trackedFields: fields }], redact: ['b'] })
patchHistory(schema, { excludes: ['a'] })
modifiedAt(schema, { fields: ['other'], paidAt: (order: Order) => order.token })
