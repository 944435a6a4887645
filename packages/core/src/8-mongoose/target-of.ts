import { attachmentOf } from './attach.js'
import type { AnyModel } from './internals.js'
import type { ModelTarget } from './model-target.js'

/** Another model as its plugins see it, or undefined if it has none. Ask before copying its values into a row. */
export const targetOf = (model: AnyModel): ModelTarget | undefined => attachmentOf(model)?.target
