export type { DisableFields, DisableMethods, DisableModel, DisableStatics, WithDisable } from './disable-model.js'
export { type DisableOptions, disable, disable as default } from './plugin.js'
