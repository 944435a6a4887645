import { type Doc, mapChildren } from '../1-values/doc.js'
import { equal } from '../1-values/equal.js'
import { type Aggregation, type Operation, type UpdateWrite, updateFor } from '../2-contract/operation.js'
import { covers, type Discriminator, type Plugin } from '../2-contract/plugin.js'
import type { PluginSet } from '../2-contract/plugin-set.js'
import { discriminatorSetBy, reachOf } from './discriminator-reach.js'

/** An update that is encoded for the documents of one discriminator, and left as it is for the others. */
function perDocument({ key, value }: Discriminator, plain: UpdateWrite, encoded: UpdateWrite): UpdateWrite {
  // An upsert's new document gets values from the filter, which must then be whole.
  const seeded = encoded.filter === plain.filter ? undefined : value
  return {
    ...encoded,
    // The next discriminator's plugin may have the same paths, and needs plain values too.
    update: plain.update,
    derive(current) {
      const discriminator = current ? current.stored[key] : (discriminatorSetBy(plain.update, key, true) ?? seeded)
      return updateFor(equal(discriminator, value) ? encoded : plain, current)
    },
  }
}

/** Runs a discriminator's plugin on as much of an operation through the base model as concerns its documents. */
function encodeThroughBase(plugin: Plugin, discriminator: Discriminator, operation: Operation): Operation {
  const run = <Given extends Operation>(given: Given) => (plugin.stages.encode?.(given) ?? given) as Given
  if (operation.kind === 'insert') return covers(plugin, operation.document) ? run(operation) : operation
  const reach = reachOf(discriminator, operation)
  const mixed = reach === 'some'
  if (operation.kind === 'replace') {
    // The document that goes and the one that comes may be of different discriminators.
    const filtered = reach === 'none' ? operation : run({ ...operation, mixed, document: {} })
    const { document } = covers(plugin, operation.document) ? run({ ...operation, filter: {} }) : operation
    return { ...filtered, document }
  }
  if (operation.kind !== 'update') return reach === 'none' ? operation : run({ ...operation, mixed })
  if (reach === 'none' && !equal(discriminatorSetBy(operation.update, discriminator.key, true), discriminator.value))
    return operation
  const encoded = run({ ...operation, mixed })
  const differs = encoded.derive !== operation.derive || !equal(encoded.update, operation.update)
  return reach !== 'all' && differs && plugin.stages.secrets ? perDocument(discriminator, operation, encoded) : encoded
}

/** A derived update is never sent as it stands, but errors show it. */
function withoutPlainSecrets(plugins: PluginSet, write: UpdateWrite): UpdateWrite {
  const own = plugins.all.flatMap(({ only, stages }) => (only && stages.secrets) || [])
  if (own.length === 0 || Array.isArray(write.update)) return write
  const isSecret = (path: string) => own.some(({ paths }) => paths.touches(path))
  const update = mapChildren(write.update, (operands) =>
    mapChildren(operands, (operand, path) => (isSecret(String(path)) ? undefined : operand)),
  )
  return { ...write, update: update as Doc }
}

/** The operation with its values in stored form. */
export function encode<Given extends Operation>(plugins: PluginSet, operation: Given): Given {
  let current: Operation = operation
  for (const plugin of plugins.all) {
    if (!plugin.stages.encode) continue
    current = plugin.only ? encodeThroughBase(plugin, plugin.only, current) : (plugin.stages.encode(current) ?? current)
  }
  return (current.kind === 'update' && current.derive ? withoutPlainSecrets(plugins, current) : current) as Given
}

/** A pipeline that joins the collection of `joined`, with what it says of that one's values in stored form. */
export function encodeJoining(aggregation: Aggregation, joined: PluginSet): Aggregation {
  let { pipeline } = aggregation
  for (const { stages } of joined.all) pipeline = stages.encodeJoining?.({ ...aggregation, pipeline }) ?? pipeline
  return { ...aggregation, pipeline }
}
