import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const script = fileURLToPath(new URL('large-job.js', import.meta.url))

/** A table row for a job at a tenth of `count` documents and at all of them, with the heap limited to 128 MB. */
export function scaling(uri, job, count) {
  const runs = [count / 10, count].map((size) => {
    const output = execFileSync(process.execPath, ['--max-old-space-size=128', script, uri, job, String(size)])
    return { size, ...JSON.parse(output) }
  })
  const cells = runs.map(({ size, seconds, megabytes }) => [
    `${size.toLocaleString('en')} documents`,
    `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB of heap`,
  ])
  const ratio = runs[1].seconds / runs[0].seconds
  return { job, ...Object.fromEntries(cells), ratio: ratio.toFixed(1) }
}
