import type { AnyModel } from '@goosetrail/core'
import type { Doc } from '@goosetrail/core/kit'
import type { Schema } from 'mongoose'
import { allowEmptyPipeline } from './flag/allow-empty-pipeline.js'
import { DELETED } from './flag/flag.js'

const choosing = (chosen: string, other: string) =>
  function (this: { options: Doc }, enable = true) {
    delete this.options[other]
    this.options[chosen] = Boolean(enable)
    return this
  }

const helpers = {
  withDeleted: choosing(DELETED.with, DELETED.only),
  onlyDeleted: choosing(DELETED.only, DELETED.with),
}

const withHelpers = new WeakSet<object>()

/** Gives a schema's queries and aggregates `withDeleted()` and `onlyDeleted()`. */
export function addQueryHelpers(schema: Schema): void {
  Object.assign(schema.query, helpers)
  allowEmptyPipeline(schema)
  const own = schema.statics.aggregate
  if (own && withHelpers.has(own)) return
  schema.statics.aggregate = function (this: AnyModel, ...args: []) {
    return Object.assign(Reflect.apply(own ?? this.base.Model.aggregate, this, args) as object, helpers)
  }
  withHelpers.add(schema.statics.aggregate)
}
