import { buildConfig } from '../../scripts/build-config.js'

export default [buildConfig(), { entry: { cli: 'src/cli/index.ts' }, format: 'esm', dts: false }]
