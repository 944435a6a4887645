import { buildConfig } from '../../scripts/build-config.js'

export default buildConfig({
  entries: ['disable', 'mongoose-delete'],
  callable: ['index', 'disable', 'mongoose-delete'],
})
