// Undoing an updateMany of 100,000 documents, with the heap limited to 128 MB.
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { printTable } from '../report.js'

const script = fileURLToPath(new URL('../undo-job.js', import.meta.url))

printTable(
  ['same', 'distinct'].map((oldValues) => {
    const args = ['--max-old-space-size=128', script, process.argv[2], oldValues, '100000']
    const { write, reads, undo, megabytes } = JSON.parse(execFileSync(process.execPath, args))
    return {
      'old values': oldValues,
      updateMany: `${write.toFixed(1)} s`,
      undo: `${undo.toFixed(1)} s, ${megabytes.toFixed(0)} MB of heap`,
      ratio: (undo / write).toFixed(1),
      floor: ((reads + write) / write).toFixed(1),
    }
  }),
)
