import type { Doc } from '../1-values/doc.js'
import { GoosetrailError } from '../1-values/errors/goosetrail-error.js'
import type { Image } from '../2-contract/image.js'
import { isServerError } from './server-errors.js'
import type { Store } from './store.js'

const VALIDATION_FAILED = 121
const PATH_NOT_VIABLE = 28

/** The server's errors about the hidden field would puzzle someone who has never heard of it. */
export function explainHiddenField(store: Pick<Store, 'name' | 'revisionField'>, error: unknown): unknown {
  if (!isServerError(error)) return error
  const field = store.revisionField
  const explained = (problem: string) =>
    new GoosetrailError('HIDDEN_FIELD', `${store.name}: ${problem}`, { cause: error })

  if (error.code === VALIDATION_FAILED) {
    const rules: Doc[] = (error.errInfo ?? error.writeErrors?.[0]?.errInfo)?.details?.schemaRulesNotSatisfied ?? []
    if (!rules.some((rule) => (rule.additionalProperties as string[] | undefined)?.includes?.(field))) return error
    return explained(
      `the collection's $jsonSchema does not allow \`${field}\`, where Goosetrail counts revisions. ` +
        `Add \`${field}: { bsonType: 'object' }\` to its properties.`,
    )
  }
  if (error.code !== PATH_NOT_VIABLE || !error.message.includes(`in element {${field}:`)) return error
  return foreignHiddenField(store, error)
}

/** Whether a document has data of the application's own where the hidden field belongs. */
export const hasForeignHiddenField = (store: Pick<Store, 'revisionField'>, image: Image): boolean =>
  !image.hidden && Object.hasOwn(image.raw, store.revisionField)

export function foreignHiddenField(store: Pick<Store, 'name' | 'revisionField'>, cause?: unknown): GoosetrailError {
  return new GoosetrailError(
    'HIDDEN_FIELD',
    `${store.name} has its own data in \`${store.revisionField}\`, where Goosetrail counts revisions. ` +
      'Choose another name with configure({ revisionField }).',
    { cause },
  )
}
