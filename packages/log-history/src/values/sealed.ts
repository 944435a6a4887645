import type { PathMatcher } from '@goosetrail/core'
import { groupBy, type ReplaceValue } from '@goosetrail/core/internal'
import { type Doc, isDoc, mapChildren, type Path, type Target, type VisitRow } from '@goosetrail/core/kit'
import { bytesOf, compressObject, decompressObject } from './compression.js'
import { REDACTED, type Sealed } from './mask.js'

type MapValue = Parameters<VisitRow>[1]

/** Where a row may hold a document's value, and that value's path. `packed` is set for JSON text and gzip. */
export interface ValueLocation extends Sealed {
  readonly packed?: boolean
}

function parsed(text: string): unknown {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : undefined
  } catch {
    return undefined
  }
}

/** Edits the value that JSON text or a compressed snapshot holds. Returns the same value if nothing changed. */
function unpacked(value: unknown, edit: (inner: unknown) => unknown): unknown {
  const inner = typeof value === 'string' ? parsed(value) : bytesOf(value) && decompressObject(value)
  if (inner === undefined) return edit(value)
  const edited = edit(inner)
  if (edited === inner) return value
  return typeof value === 'string' ? JSON.stringify(edited) : compressObject(edited)
}

function editAt(value: unknown, edits: readonly { at: Path; edit(value: unknown): unknown }[], depth = 0): unknown {
  const here = edits.find(({ at }) => at.length === depth)
  if (here) return here.edit(value)
  const byKey = groupBy(edits, ({ at }) => String(at[depth]))
  return unpacked(value, (inner) =>
    mapChildren(inner, (child, key) => {
      const below = byKey.get(String(key))
      return below ? editAt(child, below, depth + 1) : child
    }),
  )
}

/** A context path that is missing or redacted leaves the objects above it, with no value in them. */
const isBlank = (value: unknown): boolean => value === REDACTED || (isDoc(value) && Object.values(value).every(isBlank))

const sealedOf = (row: Doc) => (Array.isArray(row.__sealed) ? (row.__sealed as Sealed[]) : [])

function mapSealed(row: Doc, map: MapValue): Doc {
  const edits = sealedOf(row).map(({ at, path }) => ({ at, edit: (value: unknown) => map(value, path) }))
  return edits.length > 0 ? (editAt(row, edits) as Doc) : row
}

/** A row with its ciphertexts opened. */
export function openRow(target: Target, row: Doc): Doc {
  if (!row.__sealed) return row
  const { __sealed, ...opened } = mapSealed(row, (value, path) => target.plainForm(value, path))
  return opened
}

/**
 * The `visit` for rows of one format. It reaches what `Mask` sealed, and at `locationsOf(row)` also the plaintext in rows
 * that are older than a field's encryption.
 */
export function rowVisitor(target: Target, locationsOf: (row: Doc) => readonly ValueLocation[]): VisitRow {
  return (row, map) => {
    const known = new Set(sealedOf(row).map(({ at }) => JSON.stringify(at.map(String))))
    const found: Sealed[] = []

    function search(value: unknown, { at, path, packed }: ValueLocation): unknown {
      if (value === null || value === '' || isBlank(value) || known.has(JSON.stringify(at.map(String)))) return value
      if (target.isSecret(path) && !sealedOf(row).some((spot) => startsWith(spot.at, at))) {
        const mapped = map(value, path)
        if (mapped !== value) found.push({ at, path })
        return mapped
      }
      const inside = (inner: unknown) =>
        mapChildren(inner, (child, key) => search(child, { at: [...at, key], path: [...path, key] }))
      return packed ? unpacked(value, inside) : inside(value)
    }

    const edits = locationsOf(row).map((each) => ({ at: each.at, edit: (value: unknown) => search(value, each) }))
    const visited = editAt(mapSealed(row, map), edits) as Doc
    return found.length > 0 ? { ...visited, __sealed: [...sealedOf(row), ...found] } : visited
  }
}

const startsWith = (path: Path, prefix: Path) => prefix.every((key, depth) => String(key) === String(path[depth]))

/** A row with each value at `paths` replaced, wherever `locations` say that it holds one. The same row if it holds none. */
export function replaceInRow(
  target: Target,
  row: Doc,
  locations: readonly ValueLocation[],
  paths: PathMatcher,
  replace: ReplaceValue,
): Doc {
  const edits = locations.map(({ at, path, packed }) => ({
    at,
    edit(value: unknown) {
      if (value === null || value === '' || !paths.touches(path)) return value
      if (paths(path)) return replace(value, path) ?? null
      // An encrypted object or array is sealed as JSON text.
      const inside = (inner: unknown) => paths.map(inner, replace, path)
      return packed || target.isSecret(path) ? unpacked(value, inside) : inside(value)
    },
  }))
  const opened = openRow(target, row)
  const replaced = edits.reduce((each, edit) => editAt(each, [edit]), opened as unknown) as Doc
  if (replaced === opened) return row

  const __sealed: Sealed[] = []
  const seals = sealedOf(row).map((spot) => ({
    at: spot.at,
    edit: (value: unknown) => (value === null ? value : __sealed.push(spot) && target.seal(value, spot.path)),
  }))
  const sealed = editAt(replaced, seals) as Doc
  return __sealed.length > 0 ? { ...sealed, __sealed } : sealed
}
