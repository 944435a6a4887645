import type { Path } from '../doc.js'

export function escapeKey(key: string): string {
  return key.includes('~') || key.includes('/') ? key.replaceAll('~', '~0').replaceAll('/', '~1') : key
}

/** The RFC 6901 pointer for a path. */
export const toPointer = (path: Path): string => path.map((key) => `/${escapeKey(String(key))}`).join('')

/** The keys of an RFC 6901 pointer. */
export function fromPointer(pointer: string): string[] {
  const keys = pointer.split('/').slice(1)
  return pointer.includes('~') ? keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')) : keys
}
