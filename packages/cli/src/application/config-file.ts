import { isUtf8 } from 'node:buffer'
import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { GoosetrailError } from '@goosetrail/core'

const NAMES = ['js', 'ts', 'mjs', 'cjs', 'mts', 'cts'].map((extension) => `goosetrail.config.${extension}`)

export const badConfig = (message: string, cause?: unknown): GoosetrailError =>
  new GoosetrailError('INVALID_CONFIG', message, { cause })

export const configsIn = (folder: string): string[] => NAMES.filter((name) => existsSync(join(folder, name)))

/** The config that `--config` names, or else the nearest one from `cwd` up to the root of its package. */
export function findConfig(cwd: string, given: string | undefined): string | undefined {
  if (given !== undefined) {
    const file = resolve(cwd, given)
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw badConfig(`There is no config file ${file}.`)
    return file
  }
  const [name, second] = configsIn(cwd)
  if (second) throw badConfig(`Both ${name} and ${second} are in ${cwd}. Remove one, or choose with --config.`)
  if (name) return join(cwd, name)
  return existsSync(join(cwd, 'package.json')) || dirname(cwd) === cwd ? undefined : findConfig(dirname(cwd), given)
}

/** The text of a config. Windows PowerShell saves UTF-16, which Node cannot load by itself. */
export function readConfig(file: string): { readonly source: string; readonly isUtf16: boolean } {
  const bytes = readFileSync(file)
  // Source starts with an ASCII character, so a zero beside it tells the byte order where there is no mark.
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0
  const isUtf16 = isBigEndian || (bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0
  const source = new TextDecoder(isUtf16 ? (isBigEndian ? 'utf-16be' : 'utf-16le') : 'utf-8').decode(bytes)
  // Guessing a code page could change a passphrase or the name of a database.
  if (isUtf16 ? source.includes('\0') : !isUtf8(bytes)) {
    const line = source.split('\n').findIndex((text) => text.includes(isUtf16 ? '\0' : '\ufffd')) + 1
    throw badConfig(`${file} is not in UTF-8, as line ${line} shows. Save it as UTF-8.`)
  }
  return { source, isUtf16 }
}
