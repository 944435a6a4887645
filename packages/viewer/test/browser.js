import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { brotliDecompressSync } from 'node:zlib'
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

/** Unpacks the Chromium of an npm package, with the libraries that a bare Linux lacks. It needs no root. */
async function packaged() {
  if (process.platform !== 'linux' || process.arch !== 'x64') throw new Error('The packaged one is for Linux on x64.')
  const { default: bundled } = await import('@sparticuz/chromium')
  const executablePath = await bundled.executablePath()
  const archive = readFileSync(new URL('../node_modules/@sparticuz/chromium/bin/al2023.tar.br', import.meta.url))
  const folder = fileURLToPath(new URL('../node_modules/.cache/chromium', import.meta.url))
  mkdirSync(folder, { recursive: true })
  execFileSync('tar', ['-x', '-C', folder], { input: brotliDecompressSync(archive) })
  const FONTCONFIG_PATH = join(dirname(executablePath), 'fonts')
  return { executablePath, env: { ...process.env, FONTCONFIG_PATH, LD_LIBRARY_PATH: join(folder, 'lib') } }
}

function candidates() {
  const { CHROMIUM_PATH, PATH = '' } = process.env
  if (CHROMIUM_PATH) return [CHROMIUM_PATH === 'packaged' ? packaged : () => ({ executablePath: CHROMIUM_PATH })]
  const onPath = PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)))
  const installed = [...onPath, ...ELSEWHERE, chromium.executablePath()].filter((path) => existsSync(path))
  return [...installed.map((executablePath) => () => ({ executablePath })), packaged]
}

/** Starts the first Chromium that runs. With none it throws in CI, and elsewhere warns and returns undefined. */
export async function launchBrowser() {
  const failures = []
  for (const candidate of candidates()) {
    try {
      return await chromium.launch({ ...(await candidate()), args: OFFLINE })
    } catch (error) {
      failures.push(error.message.split('\n')[0])
    }
  }
  const problem = `NO BROWSER: the viewer's page is NOT TESTED. Install Chromium, or set CHROMIUM_PATH.\n${failures.join('\n')}`
  if (process.env.CI) throw new Error(problem)
  process.stderr.write(`\n${'!'.repeat(100)}\n${problem}\n${'!'.repeat(100)}\n`)
  return undefined
}
