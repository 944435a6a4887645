import { type AnyModel, GoosetrailError } from '@goosetrail/core'

/** A callback would never be called, so it is refused before anything is written. */
export function refuseCallback(model: AnyModel, method: string, args: readonly unknown[]): void {
  if (!args.some((argument) => typeof argument === 'function')) return
  throw new GoosetrailError(
    'INVALID_ARGUMENT',
    `${model.modelName ?? 'A subdocument'}: ${method}() takes no callback. Await its result.`,
  )
}
