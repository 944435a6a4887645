import { type AnySchema, GoosetrailError } from '@goosetrail/core'
import { type Declaration, fieldAt, isReservedPath, schemaInternals } from '@goosetrail/core/internal'
import { didYouMean, type Path } from '@goosetrail/core/kit'

/** A path in a document as `fields` spells it: without array positions, and with `$*` for the keys of a map. */
export function fieldKeys(schema: AnySchema, path: Path): string[] {
  return path.flatMap((key, depth) => {
    const holder = fieldAt(schema, path.slice(0, depth))?.instance
    if (holder === 'Map') return '$*'
    return (holder === 'Array' || holder === 'Mixed') && /^\d+$/.test(String(key)) ? [] : String(key)
  })
}

/** What a schema itself declares at a path of `fields`. Its discriminators' paths, and single keys of a map, do not count. */
export function declarationOf(schema: AnySchema, path: string): Declaration | undefined {
  const keys = path.split('.')
  const namesKey = keys.some((key, depth) => key !== '$*' && fieldAt(schema, keys.slice(0, depth))?.instance === 'Map')
  return namesKey || !/^(real|nested)$/.test(schema.pathType(keys[0] as string)) ? undefined : fieldAt(schema, keys)
}

/** Why a declared path cannot be encrypted, if it cannot. */
export function obstacleTo(schema: AnySchema, path: string, { owner, key }: Declaration): string | undefined {
  if (/(^|\.)(\d+|\$(?!\*\.)[^.]*|)(\.|$)/.test(path))
    return 'names elements. Name the array or the map as a whole, or a field of its subdocuments.'
  const isReserved = isReservedPath(owner, key) || isReservedPath(schemaInternals(schema), path)
  return isReserved ? 'cannot be encrypted, as Mongoose or the server must read it.' : undefined
}

/** Throws unless the schema has this path, and it can be encrypted. */
export function checkedDeclaration(schema: AnySchema, path: string, owner = 'the schema'): Declaration {
  const invalid = (problem: string) => new GoosetrailError('INVALID_PATH', `fieldEncryption: ${problem}`)
  const found = declarationOf(schema, path)
  if (!found) {
    const hint = didYouMean(path, Object.keys(schema.paths))
    throw invalid(`${owner} has no path \`${path}\`. Declare it before the plugin is applied.${hint}`)
  }
  const obstacle = obstacleTo(schema, path, found)
  if (obstacle) throw invalid(`\`${path}\` ${obstacle}`)
  return found
}
