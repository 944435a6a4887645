import { createHash } from 'node:crypto'
import type { Access } from '../access/access.js'
import { reply } from '../http/reply.js'
import { loadAssets } from './assets.js'

let loaded: Promise<{ script: string; style: string; version: string }> | undefined

function assets() {
  loaded ??= loadAssets().then(({ script, style }) => {
    const version = createHash('sha256').update(script).update(style).digest('hex').slice(0, 12)
    return { script, style, version }
  })
  return loaded
}

function html(status: number, head: string, body: string): Response {
  const page = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="robots" content="noindex">
<link rel="icon" href="data:,">
<title>History</title>
${head}
</head>
<body>${body}</body>
</html>`
  return reply(page, status, { 'content-type': 'text/html; charset=utf-8' })
}

/** The page holds no data. The only text put into it is `basePath`, whose characters need no escaping. */
export async function getPage({ settings: { basePath } }: Access): Promise<Response> {
  const { version } = await assets()
  const head = `<link rel="stylesheet" href="${basePath}/assets/style?v=${version}">
<script type="module" src="${basePath}/assets/script?v=${version}"></script>`
  return html(
    200,
    head,
    `<div id="viewer" data-base="${basePath}"></div><noscript>This page needs JavaScript.</noscript>`,
  )
}

export const refusalPage = (): Response =>
  html(
    403,
    '',
    '<main><h1>Not allowed</h1><p>You are not allowed to see this history. Sign in, or ask for access.</p></main>',
  )

const asset = (text: string, type: string) =>
  reply(text, 200, {
    'content-type': `${type}; charset=utf-8`,
    'cache-control': 'private, max-age=31536000, immutable',
  })

export const getScript = async (): Promise<Response> => asset((await assets()).script, 'text/javascript')

export const getStyle = async (): Promise<Response> => asset((await assets()).style, 'text/css')
