import { HttpError } from './http-error.js'

function isCrossSite({ headers, url }: Request): boolean {
  // A page cannot set this header, and it stays right behind a proxy that rewrites the host.
  const site = headers.get('sec-fetch-site')
  if (site !== null) return site !== 'same-origin'
  const origin = headers.get('origin')
  if (origin === null) return false
  return !URL.canParse(origin) || new URL(origin).host !== (headers.get('host') ?? new URL(url).host)
}

/** Throws unless a write comes from the viewer's own origin, or from a program that is no browser. */
export function refuseCrossSite(request: Request): void {
  // No form can send JSON's media type, which also stops browsers that send neither header.
  const isJson = /^application\/json\s*(;|$)/i.test(request.headers.get('content-type') ?? '')
  if (isCrossSite(request) || !isJson)
    throw new HttpError(403, 'CROSS_SITE', "A write must come from the viewer's own origin, as application/json.")
}
