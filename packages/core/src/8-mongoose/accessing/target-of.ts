import { attachmentOf } from '../attaching/attach.js'
import type { ModelTarget } from '../attaching/model-target.js'
import type { AnyModel } from '../internals/internals.js'

/** Another model as its plugins see it, or undefined if it has none. Ask before copying its values into a row. */
export const targetOf = (model: AnyModel): ModelTarget | undefined => attachmentOf(model)?.target
