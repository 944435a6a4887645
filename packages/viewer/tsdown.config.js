import { buildConfig } from '../../scripts/build-config.js'
import { bundlePage } from './bundle-page.js'

let assets

/** Puts the page's script and styles into the module as text, so that they survive an application's bundler. */
const inlineAssets = {
  name: 'inline-assets',
  async load(id) {
    if (!/[\\/]page[\\/]assets\.ts$/.test(id)) return null
    assets ??= bundlePage()
    const type = 'Promise<{ script: string; style: string }>'
    return `export const loadAssets = async (): ${type} => (${JSON.stringify(await assets)})`
  },
}

const shared = buildConfig()
export default { ...shared, plugins: [inlineAssets, ...shared.plugins] }
