import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

/** The browser must reach nothing but the test's own server. */
const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
]

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']
const ELSEWHERE = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
]

function candidates() {
  const { CHROMIUM_PATH, PATH = '' } = process.env
  if (CHROMIUM_PATH) return [CHROMIUM_PATH]
  const onPath = PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)))
  return [...onPath, ...ELSEWHERE, chromium.executablePath()].filter((path) => existsSync(path))
}

/** Starts the first Chromium that runs. With none it throws in CI, and elsewhere warns and returns undefined. */
export async function launchBrowser() {
  const failures = []
  for (const executablePath of candidates()) {
    try {
      return await chromium.launch({ executablePath, args: OFFLINE })
    } catch (error) {
      failures.push(error.message.split('\n')[0])
    }
  }
  const problem = `NO BROWSER: the viewer's page is NOT TESTED. Install Chromium, or set CHROMIUM_PATH.\n${failures.join('\n')}`
  if (process.env.CI) throw new Error(problem)
  process.stderr.write(`\n${'!'.repeat(100)}\n${problem}\n${'!'.repeat(100)}\n`)
  return undefined
}
