const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
]

const ALWAYS = {
  'cache-control': 'no-store',
  'content-security-policy': POLICY.join('; '),
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
}

type HeaderValues = Record<string, string>

export const reply = (body: string | ReadableStream<Uint8Array> | null, status: number, headers: HeaderValues) =>
  new Response(body, { status, headers: { ...ALWAYS, ...headers } })

export const json = (value: object, status = 200, headers: HeaderValues = {}) =>
  reply(JSON.stringify(value), status, { 'content-type': 'application/json; charset=utf-8', ...headers })
