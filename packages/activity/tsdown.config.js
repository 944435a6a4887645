import { buildConfig } from '../../scripts/build-config.js'

export default buildConfig({ entries: ['internal'] })
