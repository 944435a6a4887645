/** The page's script and styles. From source they are bundled at first use, and the build puts them here as text. */
export async function loadAssets(): Promise<{ script: string; style: string }> {
  const { bundlePage } = await import('../../bundle-page.js')
  return bundlePage()
}
