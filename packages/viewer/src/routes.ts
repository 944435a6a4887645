import { Access } from './access/access.js'
import { getActivity } from './api/activity.js'
import { getChart, getCount } from './api/chart.js'
import { getArchive, getTrash } from './api/deleted.js'
import { getBlame, getComparison, getState, getTimeline } from './api/document.js'
import { getExport } from './api/export.js'
import { getOverview } from './api/overview.js'
import { getRequests } from './api/requests.js'
import { postRestore } from './api/restore.js'
import { postUndo } from './api/undo.js'
import { refuseCrossSite } from './http/cross-site.js'
import { failureOf, forbidden, HttpError } from './http/http-error.js'
import { json, reply } from './http/reply.js'
import type { Settings } from './options.js'
import { getPage, getScript, getStyle, refusalPage } from './page/page.js'

/** Returns a response, or the value to send as JSON. */
type Route = (access: Access) => Promise<object>

const routes = new Map<string, readonly ['GET' | 'POST', Route]>([
  ['/', ['GET', getPage]],
  ['/assets/script', ['GET', getScript]],
  ['/assets/style', ['GET', getStyle]],
  ['/api/overview', ['GET', getOverview]],
  ['/api/activity', ['GET', getActivity]],
  ['/api/requests', ['GET', getRequests]],
  ['/api/chart', ['GET', getChart]],
  ['/api/count', ['GET', getCount]],
  ['/api/export', ['GET', getExport]],
  ['/api/timeline', ['GET', getTimeline]],
  ['/api/state', ['GET', getState]],
  ['/api/compare', ['GET', getComparison]],
  ['/api/blame', ['GET', getBlame]],
  ['/api/trash', ['GET', getTrash]],
  ['/api/archive', ['GET', getArchive]],
  ['/api/restore', ['POST', postRestore]],
  ['/api/undo', ['POST', postUndo]],
])

async function route(access: Access): Promise<Response> {
  const { settings, request, url } = access
  const isInside = `${url.pathname}/`.startsWith(`${settings.basePath}/`)
  const path = isInside ? url.pathname.slice(settings.basePath.length) || '/' : undefined
  if (!(await access.allows('read'))) {
    if (path === '/') return refusalPage()
    throw forbidden()
  }
  if (path === undefined) throw new HttpError(404, 'NOT_FOUND', "This path is outside the viewer's `basePath`.")
  const [method, answer] = routes.get(path) ?? []
  if (!method || !answer) {
    const cause = 'If it is mounted below a path, set `basePath` to the whole of that path.'
    throw new HttpError(404, 'NOT_FOUND', `The viewer has no such route. ${cause}`)
  }
  if (method !== (request.method === 'HEAD' ? 'GET' : request.method))
    return json({ code: 'METHOD_NOT_ALLOWED', message: `This route takes ${method}.` }, 405, { allow: method })
  if (method === 'POST') {
    if (!settings.writable) throw new HttpError(403, 'READ_ONLY', 'This viewer is read-only.')
    refuseCrossSite(request)
  }
  const result = await answer(access)
  return result instanceof Response ? result : json(result)
}

/** Answers any request. It never rejects. */
export async function respond(settings: Settings, request: Request): Promise<Response> {
  const access = new Access(settings, request)
  const response = await route(access).catch((error) => {
    const failure = failureOf(error)
    if (failure.status === 500) access.report(error)
    return json({ code: failure.code, message: failure.message, ...failure.details }, failure.status)
  })
  if (request.method !== 'HEAD') return response
  await response.body?.cancel()
  return reply(null, response.status, Object.fromEntries(response.headers))
}
