export { createViewer, type Viewer } from './create-viewer.js'
export type { ViewerAction, ViewerOptions, ViewerPermission, ViewerRequest } from './options.js'
