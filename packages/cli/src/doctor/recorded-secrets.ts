import type { RegisteredModel } from '@goosetrail/core/internal'
import type { Path } from '@goosetrail/core/kit'
import type { Application } from '../application/application.js'

/** Ends of names that mean a secret, once they are split into words. `passwordChangedAt` has none. */
const SECRET_NAME =
  /(^| )(pass(word|wd|phrase|code)?|pwd|secret|token|(api|private|secret|access|signing) ?key|ssn|cvv|cvc|pin|card number|(recovery|backup) code)s?( (hash|digest|salt))?$/

const looksSecret = (key: string) =>
  SECRET_NAME.test(
    key
      .replace(/([a-z\d])([A-Z])/g, '$1 $2')
      .replace(/[_-]/g, ' ')
      .toLowerCase(),
  )

/** A path as a document has it: with a position after each array that it goes through. */
function withPositions({ core }: Application, { model }: RegisteredModel, name: string): Path {
  const path: (string | number)[] = []
  for (const key of name.split('.')) {
    while (core.fieldAt(model.schema, path)?.instance === 'Array') path.push(0)
    path.push(key)
  }
  return path
}

function secretsOf(application: Application, registered: RegisteredModel): string[] {
  const { core, models } = application
  const { model, target, histories } = registered
  const found: string[] = []
  const settled: string[] = []
  for (const { path: name, type } of core.fieldsOf(core.schemaInternals(model.schema))) {
    const { select, trail } = { ...core.elementOf(type)?.options, ...type.options }
    if (trail === true) settled.push(name)
    if (settled.some((other) => core.isWithin(name, other))) continue
    const isSuspect =
      select === false ||
      (!['Boolean', 'Date', 'ObjectId'].includes(type.instance) && name.split('.').some(looksSecret))
    const path = withPositions(application, registered, name)
    // A base's schema lists the paths of its discriminators, which only their own plugins can judge.
    const isOthers = models.some(
      (other) =>
        other.target.base === target &&
        !model.schema.path(name) &&
        other.model.schema.pathType(name) !== 'adhocOrUndefined',
    )
    if (!isSuspect || isOthers || path.at(-1) === '_id') continue
    if (target.unrecorded(path) || target.untracked(path) || target.isSecret(path) || target.base?.isSecret(path))
      continue
    if (!histories.some((history) => history.records(path))) continue
    settled.push(name)
    found.push(`${(target.base?.model.schema.path(name) ? target.base : target).name}.${name}`)
  }
  return found
}

/** The paths that a recorder copies in plaintext, although `select: false` or their name says that they are secret. */
export const recordedSecrets = (application: Application): string[] => [
  ...new Set(application.models.flatMap((registered) => secretsOf(application, registered))),
]
