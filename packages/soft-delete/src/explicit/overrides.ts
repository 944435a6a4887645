import type { AnyModel } from '@goosetrail/core'
import { asDocument, preOnce, wrapMethod } from '@goosetrail/core/internal'
import type { Doc } from '@goosetrail/core/kit'
import type { Aggregate, Schema } from 'mongoose'
import { allowEmptyPipeline } from '../flag/allow-empty-pipeline.js'
import { DELETED, type Flag } from '../flag/flag.js'

interface Chain {
  readonly options: Doc
  getFilter?(): Doc
}

const start = (model: AnyModel, method: string, args: unknown[]): Chain =>
  Reflect.apply(Reflect.get(model, method), model, args)

/** Adds the `…Deleted` and `…WithDeleted` statics, or those of `disabled`. */
export function addVariants(schema: Schema, flag: Flag, overridden: readonly string[]): void {
  const suffix = flag.field.replace(/^./, (letter) => letter.toUpperCase())
  for (const method of overridden) {
    schema.static(`${method}With${suffix}`, function (this: AnyModel, ...args: unknown[]) {
      const chain = start(this, method, args)
      chain.options[flag.names.with] = true
      return chain
    })
    schema.static(method + suffix, function (this: AnyModel, ...args: unknown[]) {
      const chain = start(this, method, args)
      chain.options[flag.names.only] = true
      // In the filter too, so that `deleteMany(query.getFilter())` does not reach live documents.
      const filter = chain.getFilter?.()
      if (filter) filter[flag.field] ??= true
      return chain
    })
  }
  if (!overridden.includes('aggregate')) return

  allowEmptyPipeline(schema)
  preOnce(schema, 'aggregate', readShowAllDocuments)
}

/** mongoose-delete's way to reach deleted documents: `showAllDocuments: true` in a leading `$match`. */
function readShowAllDocuments(this: Aggregate<unknown>): void {
  const pipeline = this.pipeline() as unknown as Doc[]
  const { showAllDocuments, ...$match } = asDocument(pipeline[0]?.$match) ?? {}
  if (showAllDocuments !== true) return
  pipeline[0] = { $match }
  this.option({ [DELETED.with]: true })
}

/** A query that began as an overridden method stays filtered, whatever it turns into: `find().deleteMany()`. */
export function keepChainsFiltered(model: AnyModel, flag: Flag, overridden: readonly string[]): void {
  for (const method of overridden.filter((name) => name !== 'aggregate')) {
    wrapMethod<AnyModel, Chain>(model, method, flag.field, (self, original, args) => {
      const chain = original.apply(self, args)
      // The schema's own static of this name may return anything.
      if (chain instanceof self.base.Query) (chain as Chain).options[flag.names.with] ??= false
      return chain
    })
  }
}
