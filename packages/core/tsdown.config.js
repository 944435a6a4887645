import { buildConfig } from '../../scripts/build-config.js'

export default { ...buildConfig(), entry: ['src/index.ts', 'src/engine.ts', 'src/kit.ts', 'src/internal.ts'] }
