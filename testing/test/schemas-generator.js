import fc from 'fast-check'

/** Names that Mongoose allows although documents, schemas, rows or JavaScript itself use them too. */
const ODD_NAMES = `schema updateOne deleteOne replaceOne depopulate populate overwrite equals increment model db options
  id data patches rollback restore delete disable length name value path ref date version context parent ops 0 ü a-b`
const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', ...ODD_NAMES.split(/\s+/)]

const LEAVES = {
  String: 'text',
  Number: 1.5,
  Boolean: true,
  Date: new Date(5),
  Buffer: Buffer.from('bytes'),
  Mixed: { any: [{ thing: 1 }] },
}

const { fields } = fc.letrec((tie) => ({
  fields: fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), tie('type')), {
    minLength: 1,
    maxLength: 3,
    selector: ([name]) => name,
  }),
  type: fc.oneof(
    { maxDepth: 3 },
    fc.record({ kind: fc.constantFrom(...Object.keys(LEAVES)) }),
    fc.record({ kind: fc.constantFrom('shared', 'recursive') }),
    fc.record({ kind: fc.constantFrom('array', 'map'), of: tie('type') }),
    fc.record({ kind: fc.constantFrom('nested', 'subdocument', 'variants'), fields: tie('fields') }),
  ),
}))

/** Descriptions of an application's schemas, as plain data, so that each can be built afresh for each plugin. */
export const blueprints = fc.record({
  fields,
  discriminator: fc.option(fields, { freq: 2 }),
  declaresDiscriminator: fc.boolean(),
  sharedModel: fc.constantFrom('never', 'before', 'after'),
  options: fc.constantFrom({}, { timestamps: true }, { versionKey: false }, { strict: 'throw' }, { minimize: false }),
})

/** The schemas of a blueprint, and a document for the model or its discriminator. */
export function build({ Schema }, blueprint) {
  const subschema = (definition) => new Schema(definition, { _id: false })
  const shared = subschema({ label: String })

  function all(described) {
    const made = described.map(([name, type]) => [name, one(type)])
    return [0, 1].map((part) => Object.fromEntries(made.map(([name, pair]) => [name, pair[part]])))
  }

  /** A type's definition, and a value of it. */
  function one({ kind, of, fields: inner }) {
    if (kind in LEAVES) return [Schema.Types[kind], LEAVES[kind]]
    if (kind === 'shared') return [shared, { label: 'shared' }]
    if (kind === 'recursive') {
      const node = subschema({ label: String })
      return [node.add({ children: [node] }), { children: [{ children: [{ label: 'leaf' }] }] }]
    }
    const [definition, value] = of ? one(of) : all(inner)
    if (kind === 'array') return [[definition], [value]]
    if (kind === 'map') return [{ type: Map, of: definition }, { key: value }]
    if (kind === 'nested') return [definition, value]
    if (kind === 'subdocument') return [subschema(definition), value]
    return [subschema({}).discriminator('Variant', subschema(definition)), { __t: 'Variant', ...value }]
  }

  const [definition, document] = all(blueprint.fields)
  const taken = ([name]) => name in definition
  const [added, more] = all((blueprint.discriminator ?? []).filter((field) => !taken(field)))
  return {
    shared,
    schema: new Schema({ ...definition, title: String, secret: String }, blueprint.options),
    discriminator: blueprint.discriminator && new Schema(added),
    document: { ...document, ...more, title: 'first', secret: 'secret' },
  }
}
