export { type PatchAuditOptions, patchHistory, patchHistory as default } from './plugin.js'
