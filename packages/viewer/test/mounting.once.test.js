import { once } from 'node:events'
import { createServer } from 'node:http'
import { gzipSync } from 'node:zlib'
import { patchHistory } from '@goosetrail/patch-history'
import { useDatabase } from '@goosetrail/testing'
import { createViewer } from '@goosetrail/viewer'
import { Module } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { ExpressAdapter } from '@nestjs/platform-express'
import express from 'express'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { BASE, clientOf, inRequest, useApplications } from './client.js'

const open = useApplications(useDatabase())
const globals = [Request, Response, Headers, fetch]
let app
beforeAll(async () => {
  app = await open({ Item: [{ price: Number }, patchHistory] })
})

const signIn = (request, _, next) => {
  request.user = request.headers['x-user']
  next()
}

async function nest(handler) {
  class Root {}
  Module({})(Root)
  const application = await NestFactory.create(Root, new ExpressAdapter(), { logger: false })
  await application.use(signIn).use(BASE, handler).init()
  return application.getHttpServer()
}

test.each([
  ['Express', (handler) => createServer(express().use(signIn).use(BASE, handler))],
  ['Express behind a body parser', (handler) => createServer(express().use(signIn, express.json()).use(BASE, handler))],
  ['NestJS', nest],
  [
    'node:http',
    (handler) => createServer((request, response) => signIn(request, response, () => handler(request, response))),
  ],
])('it serves under a sub-path in %s, and leaves globals alone', async (name, mount) => {
  const viewer = createViewer({
    connection: app.connection,
    basePath: `${BASE}/`,
    authorize: (request) => request.node.user === request.headers.get('x-user') && request.node.user === 'ann',
    actor: (request) => request.node.user,
    writable: true,
  })
  const server = await mount(viewer.node)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  const origin = `http://127.0.0.1:${server.address().port}`
  const headers = { 'x-user': 'ann', 'content-type': 'application/json', origin }
  const send = (path, init) => fetch(origin + path, { headers, ...init })

  const page = await (await send(BASE)).text()
  expect(await (await send(`${BASE}/`)).text()).toBe(page)
  const assets = await Promise.all(Array.from(page.matchAll(/(?:src|href)="(\/[^"]+)"/g), ([, path]) => send(path)))
  expect(assets.map((each) => each.headers.get('content-type'))).toEqual([
    'text/css; charset=utf-8',
    'text/javascript; charset=utf-8',
  ])
  expect((await send(BASE, { method: 'HEAD' })).status).toBe(200)
  expect((await send(`${BASE}x/api/activity`)).status).toBe(404)
  expect((await send(`${BASE}/api/activity`, { headers: {} })).status).toBe(403)

  const item = await app.Item.create({ price: 1 })
  await inRequest(name, () => item.updateOne({ price: 2 }))
  const undo = (body) => send(`${BASE}/api/undo`, { method: 'POST', body: JSON.stringify(body) })
  expect((await undo({ contextId: name, reason: 'x'.repeat(50_000) })).status).toBe(413)
  expect(await (await undo({ contextId: name })).json()).toMatchObject({ undone: 1 })
  expect(await (await send(`${BASE}/api/export?id=${item.id}`)).text()).toMatch(/"undo","ann",.*"price","edit",2,1/)
  expect([Request, Response, Headers, fetch]).toEqual(globals)
})

test('the page allows no inline code and no other origin, and its assets weigh under 100 kB gzipped', async () => {
  const client = clientOf(app)
  const [page, ...assets] = await Promise.all(['/', '/assets/script', '/assets/style'].map((path) => client.send(path)))
  expect(page.headers.get('content-security-policy')).toMatch(
    /^default-src 'none'; script-src 'self'; style-src 'self';/,
  )
  expect((await client.get('activity')).headers.get('cache-control')).toBe('no-store')
  const sizes = assets.map(({ text }) => gzipSync(text).length)
  expect(Math.min(...sizes)).toBeGreaterThan(1000)
  expect(sizes[0] + sizes[1]).toBeLessThan(100_000)
})
