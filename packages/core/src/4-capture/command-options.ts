import type { ClientSession } from 'mongodb'
import type { Doc } from '../1-values/doc.js'
import { plainReply } from '../1-values/exact-form.js'
import type { OperationOptions } from '../2-contract/operation.js'

const SHARED_OPTIONS = [
  'collation',
  'let',
  'comment',
  'maxTimeMS',
  'timeoutMS',
  'signal',
  'ignoreUndefined',
  'serializeFunctions',
]
const OPTIONS_FOR = {
  /** Choosing documents. */
  read: [...SHARED_OPTIONS, 'hint', 'sort'],
  /** Writing documents that have been chosen. */
  write: [...SHARED_OPTIONS, 'arrayFilters', 'bypassDocumentValidation', 'checkKeys'],
  /** Choosing and writing at once. */
  both: [...SHARED_OPTIONS, 'hint', 'sort', 'arrayFilters', 'bypassDocumentValidation', 'checkKeys'],
  /** Core's own follow-up writes. */
  own: ['comment', 'maxTimeMS', 'bypassDocumentValidation'],
}

export type Purpose = keyof typeof OPTIONS_FOR

/** The caller's options that bear on one of core's commands. */
export function commandOptions(purpose: Purpose, given: OperationOptions, session: ClientSession | undefined): Doc {
  const options: Doc = purpose === 'read' ? {} : Object.assign({}, plainReply)
  for (const name of OPTIONS_FOR[purpose]) if (given[name] !== undefined) options[name] = given[name]
  if (session) options.session = session
  return options
}
