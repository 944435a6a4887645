import { type Context, currentScope } from './context.js'

/** The context that a write made here would carry. For rows that follow from no write. */
export const currentContext = (): Context => currentScope().context
