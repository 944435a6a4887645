#!/usr/bin/env node
import { constants } from 'node:os'
import { describeFailure } from './output/failure.js'
import { takeOverOutput } from './output/take-over-output.js'
import { escapeControls } from './output/text.js'
import { run } from './run.js'

const { stdout, stderr } = process
const streams = takeOverOutput(stdout, stderr)

const stopping = new AbortController()
let stopCode = 0
for (const name of ['SIGINT', 'SIGTERM'] as const) {
  process.on(name, () => {
    if (stopping.signal.aborted) process.exit(stopCode)
    stopCode = 128 + constants.signals[name]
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
process.exit(code === 130 ? stopCode : code)
