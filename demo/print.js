import { inspect } from 'node:util'

const coloured = process.env.FORCE_COLOR ? process.env.FORCE_COLOR !== '0' : process.stdout.hasColors?.()
const paint = (code) => (text) => (coloured ? `\x1b[${code}m${text}\x1b[0m` : text)
const [bold, dim, red, green, cyan] = [1, 2, 31, 32, 36].map(paint)

const VERBS = {
  create: 'created the order',
  update: 'edited it',
  'soft-delete': 'soft-deleted it',
  undelete: 'restored it',
  rollback: 'rolled it back',
  archive: 'moved it to the archive',
}
const COLUMN = 56

const show = (value) => inspect(value, { depth: 4, breakLength: Number.POSITIVE_INFINITY, compact: 9 })

export const heading = (title) => console.log(`\n${bold(title)}\n${dim('─'.repeat(title.length))}`)

export function printTimeline(entries) {
  for (const { revision, date, actor, context, kind, intent, ops } of entries) {
    const reason = context.reason ? dim(` (${context.reason})`) : ''
    console.log(`#${revision} ${dim(date.toJSON().slice(11, 23))} ${cyan(actor)} ${VERBS[intent ?? kind]}${reason}`)
    for (const { op, path, value, originalValue } of kind === 'delete' ? [] : ops) {
      const sides = [op !== 'add' && red(`- ${show(originalValue)}`), op !== 'remove' && green(`+ ${show(value)}`)]
      console.log(`     ${path.slice(1).replaceAll('/', '.').padEnd(12)} ${sides.filter(Boolean).join('  ')}`)
    }
  }
}

/** Prints the documents of an undo's dry run, with a line per change. */
export function printPlan(documents) {
  for (const { model, id, changes } of documents) {
    for (const { field, from, to } of changes) {
      const sides = [from !== undefined && red(`- ${show(from)}`), to !== undefined && green(`+ ${show(to)}`)]
      console.log(`${cyan(`${model} ${id}`.padEnd(16))} ${field.padEnd(8)} ${sides.filter(Boolean).join('  ')}`)
    }
  }
}

/** Prints two documents, each under its title, with a line per field. */
export function printSideBySide(titled) {
  const cell = (text) => (text.length > COLUMN ? `${text.slice(0, COLUMN - 1)}…` : text.padEnd(COLUMN))
  const documents = Object.values(titled)
  console.log(
    bold(
      ['', ...Object.keys(titled).map(cell)]
        .map((text) => text.padEnd(18))
        .join(' ')
        .trimEnd(),
    ),
  )
  for (const key of Object.keys(Object.assign({}, ...documents))) {
    const cells = documents.map((document) => cell(key in document ? show(document[key]) : ''))
    console.log(`${key.padEnd(18)} ${(cells[0] === cells[1] ? dim : cyan)(cells.join(' ').trimEnd())}`)
  }
}
