import { inOrderOfRevisions } from '@goosetrail/activity/internal'
import { batchesOf } from '@goosetrail/core/kit'
import type { Access } from '../access/access.js'
import { type FeedSearch, FILTERS, searchOf, visibleFeed } from '../access/visible-feed.js'
import { failureOf } from '../http/http-error.js'
import { oneOf, parametersOf } from '../http/input.js'
import { reply } from '../http/reply.js'
import { WHOLE } from '../present/changes-of.js'
import { CSV_HEAD, csvOf } from '../present/csv.js'
import { Presenter } from '../present/presenter.js'
import type { Entry } from '../shapes.js'

const FORMATS = {
  csv: { type: 'text/csv', head: CSV_HEAD, textOf: csvOf },
  jsonl: { type: 'application/x-ndjson', head: '', textOf: (entry: Entry) => `${JSON.stringify(entry)}\n` },
}

async function* chunksOf(search: FeedSearch, textOf: (entry: Entry) => string): AsyncGenerator<string, undefined> {
  const presenter = new Presenter(search.access, search.reveal)
  for await (const items of batchesOf(visibleFeed(search, 100), { batchSize: 100 })) {
    const entries = await Promise.all(inOrderOfRevisions(items).map((item) => presenter.entry(item, WHOLE)))
    yield entries.map(textOf).join('')
  }
}

/** The filtered feed as a file. It reads rows only as fast as the client takes them. */
export async function getExport(access: Access): Promise<Response> {
  const input = parametersOf(access.url, [...FILTERS, 'format', 'reveal'])
  const format = oneOf('format', input.format, 'csv', 'jsonl') ?? 'csv'
  const { type, head, textOf } = FORMATS[format]
  const chunks = chunksOf(await searchOf(access, input, 'export'), textOf)
  // Read before the response starts, so that an early failure still gets its status.
  const first = await chunks.next()
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(Buffer.from(head + (first.value ?? ''))),
    async pull(controller) {
      const { done, value } = await chunks.next().catch((error) => {
        if (!access.request.signal.aborted) access.report(error)
        throw failureOf(error)
      })
      return done ? controller.close() : controller.enqueue(Buffer.from(value))
    },
    cancel: async () => void (await chunks.return(undefined)),
  })
  return reply(body, 200, {
    'content-type': `${type}; charset=utf-8`,
    'content-disposition': `attachment; filename="activity.${format}"`,
  })
}
