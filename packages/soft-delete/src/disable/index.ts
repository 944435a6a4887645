export type { DisableFields, DisableMethods, DisableModel, DisableStatics } from './disable-model.js'
export { type DisableOptions, disable, disable as default } from './plugin.js'
