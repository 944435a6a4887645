const PACKAGE = '@goosetrail/datalayer'

/** A file that hands on exports of the package, or a subclass of one. The paths are those of mongo-datalayer. */
export type Starter = { readonly path: string; readonly tracker?: true } & (
  | { readonly names: readonly string[] }
  | { readonly base: string }
)

export const STARTERS: readonly Starter[] = [
  { path: 'config/mongodb.js', names: ['connect', 'disconnect', 'getCollection', 'getDb', 'isConnected'] },
  { path: 'service/datalayer.js', base: 'DataLayer' },
  { path: 'service/TrackedDataLayer.js', tracker: true, base: 'TrackedDataLayer' },
  { path: 'service/tracker.js', tracker: true, names: ['configureTracker'] },
  {
    path: 'service/history.js',
    tracker: true,
    names: ['compareDiff', 'getHistory', 'getLastChange', 'restoreDocument'],
  },
]

export function sourceOf(starter: Starter, asModule: boolean): string {
  if ('names' in starter) {
    const list = `{ ${starter.names.join(', ')} }`
    return asModule
      ? `export ${list} from '${PACKAGE}'\n`
      : `const ${list} = require('${PACKAGE}')\n\nmodule.exports = ${list}\n`
  }
  const { base } = starter
  const subclass = `class ${base} extends Base {\n  // Your own methods go here.\n}\n`
  return asModule
    ? `import { ${base} as Base } from '${PACKAGE}'\n\nexport default ${subclass}`
    : `const { ${base}: Base } = require('${PACKAGE}')\n\nmodule.exports = ${subclass}`
}
