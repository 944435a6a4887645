import type { AnyModel } from '../internals/internals.js'
import { wrapMethod } from '../internals/wrap-method.js'

/** Starts the names of the indexes that tools, such as the activity feed, add outside any schema. */
export const TOOL_INDEX_PREFIX = 'goosetrail_'

/** Keeps `syncIndexes` from dropping those indexes, also in a process that has not loaded the tool. */
export function keepToolIndexes(model: AnyModel): void {
  wrapMethod<AnyModel, Promise<{ toDrop: string[] }>>(
    model,
    'diffIndexes',
    'tool-indexes',
    async (self, original, args) => {
      const difference = await Reflect.apply(original, self, args)
      return { ...difference, toDrop: difference.toDrop.filter((name: string) => !name.startsWith(TOOL_INDEX_PREFIX)) }
    },
  )
}
