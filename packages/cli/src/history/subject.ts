import type { Mask, Point, RecordedDocument } from '@goosetrail/activity/internal'
import { GoosetrailError } from '@goosetrail/core'
import { plainNumbers } from '@goosetrail/core/kit'
import { type Application, modelNamed } from '../application/application.js'
import { parseId } from '../input/arguments.js'
import { parseMoment } from '../input/moment.js'
import { formatMoment } from '../output/dates.js'
import { formatName } from '../output/values.js'
import { masksFor, type RevealOption } from './masking.js'

/** The document that a command is about. */
export interface Subject {
  readonly document: RecordedDocument
  readonly mask: Mask
  /** For example `Order 42`. */
  readonly title: string
  /** What names it in JSON. */
  readonly key: { readonly model: string; readonly id: unknown }
}

/** The name of a document's newest entry, if it has any. */
export async function newestEntry({ activity }: Application, document: RecordedDocument): Promise<string | undefined> {
  for await (const { point } of activity.timelineOf(document)) return point
  return undefined
}

export async function findSubject(application: Application, name: string, text: string, flags: RevealOption) {
  const { activity, connection } = application
  const { model } = modelNamed(application, name)
  const collection = activity.collectionOf(connection, model)
  const document = await activity.documentOf(collection, parseId(model, text))
  const id = plainNumbers(document.id)
  const title = `${name} ${formatName(id)}`
  if (!document.live && !(await newestEntry(application, document)))
    throw document.behind ?? new GoosetrailError('UNKNOWN_DOCUMENT', `There is no ${title}, and no history of one.`)
  return { document, mask: masksFor(application, flags)(collection), title, key: { model: name, id } } satisfies Subject
}

export const POINT_HELP = `
A point is a revision such as 3, a date such as '2025-01-31 10:00' or '7 days', now, or the name
of a change from the log. With ^ after it, that name stands for the state before the change.`

export function parsePoint({ activity }: Application, given: string, isDestructive = false): Point {
  const text = given.trim()
  return /^(now|\d+|\w+\.[0-9a-f]{12}\^?)$/.test(text)
    ? activity.parsePoint(text)
    : parseMoment('The point', given, { isDestructive, through: 'second' })
}

export function describePoint(point: Point): string {
  if (typeof point === 'number') return `at revision ${point}`
  if (point instanceof Date) return `on ${formatMoment(point)}`
  return point === 'now' ? 'now' : 'after' in point ? `after ${point.after}` : `before ${point.before}`
}
