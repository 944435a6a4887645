import { stripVTControlCharacters } from 'node:util'
import { hidePasswords } from './failure.js'
import type { OutputStream, Streams } from './terminal.js'
import { escapeControls } from './text.js'

function privateCopyOf(stream: NodeJS.WriteStream): OutputStream {
  // A failed write is reported to its callback. Without a listener it would also end the process.
  stream.on('error', () => {})
  return {
    isTTY: stream.isTTY,
    get columns() {
      return stream.columns
    },
    write: stream.write.bind(stream),
  }
}

/**
 * Returns the process's streams for the command's own use, and sends all else that is written to stderr, cleaned.
 * What the application logs would otherwise end up inside the result, and may hold its connection string.
 */
export function takeOverOutput(stdout: NodeJS.WriteStream, stderr: NodeJS.WriteStream): Omit<Streams, 'env'> {
  const own = { stdout: privateCopyOf(stdout), stderr: privateCopyOf(stderr) }
  function write(chunk: string | Uint8Array, ...rest: unknown[]): boolean {
    const text = stripVTControlCharacters(Buffer.from(chunk).toString())
    const done = rest.find((each): each is () => void => typeof each === 'function')
    own.stderr.write(hidePasswords(text).replace(/[^\n\t]+/g, escapeControls), done ?? (() => {}))
    return true
  }
  stdout.write = write
  stderr.write = write
  return own
}
