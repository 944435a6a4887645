import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { withContext } from '@goosetrail/core'
import { spy, useDatabase } from '@goosetrail/testing'
import express from 'express'
import { expect, onTestFinished, test } from 'vitest'
import { checkDocs } from '../src/check-docs.js'
import { root } from '../src/workspace.js'

const db = useDatabase()

test("the manual's Express middleware names the user when authentication runs per route", async () => {
  const [, example] = readFileSync(join(root, 'docs/guides/frameworks.md'), 'utf8').match(/```ts\n(.*?)```/s)
  const app = new Function('express', 'withContext', `${example.replace(/^import .*/gm, '')}\nreturn app`)(
    express,
    withContext,
  )
  const watcher = spy()
  const Note = await db.model({ by: String }, [watcher])
  async function authenticate(request, response, next) {
    await Note.exists({})
    response.locals.userId = request.get('x-user')
    next()
  }
  app.post('/notes', authenticate, async (request, response) => response.json(await Note.create(request.body)))
  const server = app.listen(0, '127.0.0.1')
  onTestFinished(() => void server.close())
  await once(server, 'listening')

  const users = ['ada', 'bob', 'cy']
  const post = (by) =>
    fetch(`http://127.0.0.1:${server.address().port}/notes`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'x-user': by },
      body: JSON.stringify({ by }),
    })
  await Promise.all(users.map(post))
  expect(watcher.changes.map(({ after, context }) => [after.by, context.actor, context.meta.path]).sort()).toEqual(
    users.map((user) => [user, user, '/notes']),
  )
})

test("an application can declare its actor's type", { timeout: 120_000 }, () => {
  const lines = [
    '```ts',
    "import { currentContext, withContext } from '@goosetrail/core'",
    "import { Schema } from 'mongoose'",
    'declare global { namespace Goosetrail { interface Register { actor: string } } }',
    'const actor: string | undefined = currentContext().actor',
    'withContext({ actor: () => actor }, () => {})',
    'new Schema({ password: { type: String, trail: false }, hike: { trail: String } })',
    'withContext({ actor: 7 }, () => {})',
    '```',
  ]
  expect(checkDocs(new Map([['page', lines.join('\n')]]))).toEqual([expect.stringMatching(/^page:8: /)])
})
