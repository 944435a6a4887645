import { buildConfig } from '../../scripts/build-config.js'

export default buildConfig({ entries: ['git', 'audit'], callable: ['git'] })
