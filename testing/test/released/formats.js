/** The arrangements of plugins whose stored forms are frozen. It imports nothing, so that any checkout can run it. */

const secret = 'the passphrase of the frozen fixtures'
const encrypted = ['email', 'price', 'tags', 'items.note', 'byName.$*.pin']

const patches = ['patch-history', 'patchHistory', { trackOriginalValue: true, excludes: ['token'] }]
const log = ['log-history', 'logHistory', { saveWholeDoc: true, redact: ['token'], contextFields: ['status'] }]
const compressedLog = ['log-history', 'logHistory', { saveWholeDoc: true, compressDocs: true, singleCollection: true }]
const tracker = ['log-history/tracker', 'mongooseTracker', {}]
const trace = ['log-history/trace', 'mongooseHistoryTrace', {}]
const git = ['patch-history/git', 'git', { snapshotWindow: 3 }]
const archive = ['archiver', 'archiver']
const softDelete = ['soft-delete', 'softDelete', { deletedAt: true, deletedBy: { ref: 'User' }, deletionId: true }]
const stamps = [
  'modified-at',
  'modifiedAt',
  { fields: ['status', 'items.$.qty'], paidAt: (it) => it.status === 'paid' },
]
const encryption = ['field-encryption', 'fieldEncryption', { fields: encrypted, searchable: ['email', 'tags'], secret }]
const legacy = (more) => [
  'field-encryption/legacy',
  'fieldEncryption',
  { fields: ['email', 'address'], secret, ...more },
]

/**
 * Each plugin is its entry point, its export and its options. `edits` is the length of the longest history, `depth`
 * makes rows too deep to be stored whole, and `hide` names the static that flags a document.
 */
export const formats = {
  patches: { plugins: [patches], edits: 66 },
  audit: { plugins: [['patch-history/audit', 'patchHistory', { name: 'OrderAudit' }]] },
  git: { plugins: [git] },
  log: { plugins: [log] },
  'log-compressed': { plugins: [compressedLog] },
  tracker: { plugins: [tracker] },
  trace: { plugins: [trace] },
  archive: { plugins: [archive] },
  'soft-delete': { plugins: [softDelete] },
  'mongoose-delete': {
    plugins: [['soft-delete/mongoose-delete', 'mongooseDelete', { deletedAt: true, overrideMethods: 'all' }]],
    hide: 'delete',
  },
  disable: {
    plugins: [['soft-delete/disable', 'disable', { disabledAt: true, overrideMethods: 'all' }]],
    hide: 'disable',
  },
  'modified-at': { plugins: [stamps] },
  encryption: { plugins: [encryption] },
  'legacy-cbc': { plugins: [legacy()] },
  'legacy-ctr': { plugins: [legacy({ useAes256Ctr: true })] },
  stacked: { plugins: [patches, log, archive, softDelete, stamps, encryption] },
  'stacked-others': { plugins: [git, compressedLog, tracker, trace, encryption] },
  overflow: { plugins: [patches, log, archive], depth: 178, edits: 1 },
}

export const storages = {
  'datalayer-rows': {},
  'datalayer-pages': { archiveAfter: 2 },
  'datalayer-inline': { storage: 'inline' },
}

export const uses = (format, entry) => format.plugins.some(([each]) => each === entry)

/** Compiles a format's model. `load` resolves an entry point, such as `'patch-history/git'`, to its module. */
export async function compile({ Schema }, connection, { plugins }, load) {
  const schema = new Schema(
    {
      _id: Number,
      status: String,
      total: Number,
      price: Schema.Types.Decimal128,
      due: Date,
      email: String,
      token: String,
      tags: [String],
      address: { city: String },
      items: [new Schema({ _id: Number, qty: Number, note: String })],
      byName: { type: Map, of: new Schema({ pin: String }, { _id: false }) },
      extra: {},
    },
    { timestamps: true },
  )
  for (const [entry, name, options] of plugins) schema.plugin((await load(entry))[name], options)
  const Order = connection.model('Order', schema)
  await Order.init()
  return Order
}
