import type { Mask, RecordedCollection } from '@goosetrail/activity/internal'
import type { Command } from 'commander'
import type { Application } from '../application/application.js'

export interface RevealOption {
  readonly reveal?: boolean
}

export const withReveal = (command: Command): Command =>
  command.option('--reveal', 'show the values that are encrypted, are redacted or have `select: false`')

/** Stands for a secret. As it is no string, it prints without quotes, unlike a stored text of the same words. */
const MASKED = new (class {
  toJSON = () => '[masked]'
})()

/** The mask of each collection, made once. */
export function masksFor({ activity }: Application, { reveal }: RevealOption) {
  const masks = new Map<unknown, Mask>()
  return (collection: RecordedCollection): Mask => {
    const mask = reveal ? activity.NO_MASK : (masks.get(collection.target) ?? activity.maskOf(collection, MASKED))
    masks.set(collection.target, mask)
    return mask
  }
}
