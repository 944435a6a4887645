export const root = document.getElementById('viewer') as HTMLElement

const base = root.dataset.base ?? ''

export type Params = Readonly<Record<string, string | undefined>>

export class ApiError extends Error {
  readonly code: string

  constructor(code: string, message: string) {
    super(message)
    this.code = code
  }
}

export function queryOf(params: Params): string {
  const query = String(
    new URLSearchParams(Object.entries(params).filter((pair): pair is [string, string] => !!pair[1])),
  )
  return query && `?${query}`
}

export const apiUrl = (route: string, params: Params = {}): string => `${base}/api/${route}${queryOf(params)}`

async function send<T>(url: string, init: RequestInit): Promise<T> {
  const response = await fetch(url, init).catch(() => {
    throw new ApiError('OFFLINE', 'The server cannot be reached.')
  })
  const body: { code?: string; message?: string } | undefined = await response.json().catch(() => undefined)
  if (response.ok && body) return body as T
  const message = body?.message ?? `The server's answer (${response.status}) is not the viewer's. Are you signed in?`
  throw new ApiError(body?.code ?? 'UNEXPECTED', message)
}

export const get = <T>(url: string, signal: AbortSignal): Promise<T> => send(url, { signal })

export const post = <T>(route: string, body: object): Promise<T> =>
  send(apiUrl(route), { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) })
