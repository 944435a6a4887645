import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { activityOf } from '@goosetrail/activity'
import { useDatabase } from '@goosetrail/testing'
import { createViewer } from '@goosetrail/viewer'
import axe from 'axe-core'
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest'
import { compileModels } from '../../../demo/shop/models.js'
import { playWeek, STAFF } from '../../../demo/shop/week.js'
import { launchBrowser } from './browser.js'

const db = useDatabase()
let browser
let page
let server
let home
let shop
let authorize
let problems

beforeAll(async () => {
  browser = await launchBrowser()
  if (!browser) return
  shop = await compileModels(db.connection)
  await activityOf(db.connection).createIndexes()
  await playWeek(shop)
  const viewer = createViewer({
    connection: db.connection,
    basePath: '/admin/history',
    authorize: (_, permission) => authorize(permission),
    actor: () => 'ann',
    actorName: (actor) => STAFF.get(actor),
    writable: true,
  })
  server = createServer(viewer.node).listen(0, '127.0.0.1')
  await once(server, 'listening')
  home = `http://127.0.0.1:${server.address().port}/admin/history`
  page = await browser.newPage({ locale: 'en-US' })
  page.on('pageerror', (error) => problems.push(error.message))
  page.on('request', (request) => request.url().startsWith(home) || problems.push(request.url()))
  // A breach of the content security policy shows here. A refusal's status does too, and is no problem.
  page.on('console', (message) => /status of/.test(message.text()) || problems.push(message.text()))
})
beforeEach(({ skip }) => {
  problems = []
  authorize = () => true
  if (!browser) skip('There is no browser.')
})
afterEach(() => expect(problems).toEqual([]))
afterAll(async () => {
  await browser?.close()
  server?.close().closeAllConnections()
})

const link = (name) => page.getByRole('link', { name })
const button = (name) => page.getByRole('button', { name })
const sees = (text) => page.getByText(text).first().waitFor()
const texts = (selector) => page.locator(selector).allInnerTexts()
const product = (sku) => db.raw('products', { sku }).then(([found]) => found)

/** Holds the screen to axe in light at a desk, and in dark on a phone, where it must not scroll sideways. */
async function expectAccessible() {
  await page.locator('.loading, .pending').first().waitFor({ state: 'detached' })
  await page.evaluate(`window.axe || (() => { ${axe.source} })(); 0`)
  for (const [colorScheme, width] of [
    ['dark', 360],
    ['light', 1100],
  ]) {
    await Promise.all([page.emulateMedia({ colorScheme }), page.setViewportSize({ width, height: 800 })])
    const found = await page.evaluate(async () => {
      const { violations } = await window.axe.run({ resultTypes: ['violations'], preload: false })
      const overflows = document.documentElement.scrollWidth > innerWidth ? ['overflow'] : []
      return [...overflows, ...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)]
    })
    expect(found).toEqual([])
  }
}

test('someone finds a change by filters, compares the document, and restores it', async () => {
  await page.goto(home)
  await page.getByRole('combobox', { name: 'Field' }).fill('description')
  await page.keyboard.press('Enter')
  await page.waitForURL(/\?field=description$/)
  await page.reload()
  await sees('New copy for the spring catalogue')
  expect(await texts('del')).toEqual(['smooth', 'small', 'three'])
  expect(await texts('.moved')).toEqual([expect.stringMatching(/moved 2 → 0\s+bestseller/)])
  await expectAccessible()

  await link('Sencha, 100 g').click()
  await sees('The spring harvest costs more')
  await expectAccessible()
  await link('Authors').click()
  expect(await page.locator('.blame > div', { hasText: /^price/ }).innerText()).toMatch(/1700[\s\S]*Price import/)
  await expectAccessible()
  await link(/^Compare$/).click()
  await sees('4 differences')
  await page.getByRole('combobox', { name: 'From' }).selectOption({ index: 2 })
  await sees('2 differences')
  await expectAccessible()

  await link('Timeline').click()
  await button('Restore this version').first().click()
  await button(/^Restore$/).click()
  expect((await product('SENCHA-2')).tags[0]).toBe('bestseller')
  await page.getByLabel('Reason').fill('The old copy sold better')
  await page.keyboard.press('Enter')
  await sees('The document was restored.')
  await sees('The old copy sold better')
  expect((await product('SENCHA-2')).tags).toEqual(['loose leaf', 'organic', 'bestseller'])
})

test('someone finds the bad import by its bar, and undoes it by keyboard, sparing a later fix', async () => {
  await page.goto(`${home}?model=Product&kind=update`)
  await page.locator('.spike').press('Enter')
  await page.waitForURL(/from=.*to=/)
  const card = page.locator('article', { hasText: 'Supplier price list' })
  await card.getByText('made 58 changes').waitFor()
  expect(await card.locator('.entry').count()).toBe(0)
  await card.getByRole('button', { name: 'Undo' }).press('Enter')
  await sees('Matcha, 50 g: price has been changed since')
  expect(await button('Undo 57 documents').isDisabled()).toBe(true)
  await expectAccessible()
  await page.getByLabel('Leave those documents').press('Space')
  await page.locator('[type=submit]:enabled').waitFor()
  await page.getByLabel('Reason').fill('Cents, not euros')
  await page.keyboard.press('Enter')
  await sees('Undid the changes to 57 documents, with 1 conflict.')
  expect([(await product('ASSAM-1')).price, (await product('MATCHA-1')).price]).toEqual([9, 11])
  const [entry] = (await activityOf(db.connection).find({ limit: 1 })).entries
  expect(entry).toMatchObject({ actor: 'ann', reason: 'Cents, not euros' })
})

test('someone brings a document back from the trash, sees the archive and a break, and reveals a secret', async () => {
  await page.goto(`${home}?view=trash`)
  await sees('Looks like a duplicate')
  await expectAccessible()
  await button('Restore…').click()
  await page.getByLabel('Reason').fill('He is no duplicate')
  await button(/^Restore$/).click()
  await sees('No Customer is in the trash.')
  await link('Archive').click()
  await link(/^Order$/).click()
  await link('#1002').waitFor()

  const { id } = await shop.Customer.findOne({ name: 'Omar Haddad' })
  await page.goto(`${home}?view=document&model=Customer&id=${id}`)
  await sees('A break in the history')
  await link(/^State$/).click()
  await sees('Mill Lane')
  await expectAccessible()
  expect(await page.content()).not.toContain('omar@')
  await button('Reveal secrets').click()
  await sees('omar@example.com')
})

test('stored markup stays text, and the filtered feed downloads', async () => {
  const markup = '<img src=x onerror=alert(1)></script><b>bold'
  await shop.Product.create([{ name: markup, sku: 'X' }], { trail: { id: 'markup', actor: markup, reason: markup } })
  await page.goto(`${home}?contextId=markup`)
  await button(/^Show \d fields/).click()
  expect(await page.getByText(markup, { exact: true }).count()).toBe(4)
  expect(await page.locator('main img, main b').count()).toBe(0)
  const [download] = await Promise.all([page.waitForEvent('download'), link('Export JSON Lines').click()])
  expect(JSON.parse(readFileSync(await download.path(), 'utf8')).reason).toBe(markup)
})

test('someone who may only read products is offered no more, and is refused the rest', async () => {
  authorize = ({ action, model = 'Product' }) => action === 'read' && model === 'Product'
  await page.goto(`${home}?actor=importer`)
  await sees('made 58 changes')
  expect(await texts('option:not([value])')).toEqual(['Product'])
  expect(await page.getByText(/Undo|Export/).count()).toBe(0)
  await page.goto(`${home}?model=Customer`)
  expect(await page.getByRole('alert').innerText()).toMatch(/^Not allowed/)
  await expectAccessible()
  authorize = () => false
  expect((await page.reload()).status()).toBe(403)
  expect(await texts('h1')).toEqual(['Not allowed'])
})
