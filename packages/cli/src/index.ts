#!/usr/bin/env node
import { constants } from 'node:os'
import { describeFailure } from './output/failure.js'
import { takeOverOutput } from './output/take-over-output.js'
import { escapeControls } from './output/text.js'
import { run, STOPPED } from './run.js'

const { stdout, stderr } = process
const streams = takeOverOutput(stdout, stderr)

/** npx passes on a Ctrl-C that this process has also got from the terminal. That must not count as a second one. */
const ECHO_MS = 1000

const stopping = new AbortController()
let stop: { readonly code: number; readonly at: number } | undefined
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(name, () => {
    if (stop && performance.now() - stop.at > ECHO_MS) process.exit(stop.code)
    stop ??= { code: 128 + constants.signals[name], at: performance.now() }
    stopping.abort()
  })
}

function crash(error: unknown): void {
  streams.stderr.write(`goosetrail: ${escapeControls(describeFailure(error))}\n`, () => {})
  process.exit(2)
}
// Node would print the whole error, which can hold a connection string, and exit with the code of a finding.
process.on('uncaughtException', crash)
process.on('beforeExit', () => crash('The config never finished: its function returns a promise that nothing settles.'))

const host = { ...streams, env: process.env, cwd: process.cwd(), signal: stopping.signal }
const code = await run(process.argv.slice(2), host)
// The application may have timers and sockets of its own, which would keep the process alive.
process.exit(code === STOPPED && stop ? stop.code : code)
