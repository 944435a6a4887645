import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type * as activity from '@goosetrail/activity'
import type * as activityInternal from '@goosetrail/activity/internal'
import { GoosetrailError } from '@goosetrail/core'
import type * as coreInternal from '@goosetrail/core/internal'
import type { Mongoose } from 'mongoose'

/** Whether a package is installed for the code in a folder. Node's own look-up would also find global ones. */
function isInstalled(folder: string, name: string): boolean {
  if (existsSync(join(folder, 'node_modules', name, 'package.json'))) return true
  return dirname(folder) !== folder && isInstalled(dirname(folder), name)
}

/**
 * Loads the application's copy of a package, as the command may be installed elsewhere, such as at the root of a
 * monorepo. Failing that, it loads the one beside the command. Undefined if there is neither.
 */
export async function loadIfInstalled<Module>(folder: string, specifier: string): Promise<Module | undefined> {
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')
  if (isInstalled(folder, name)) return createRequire(join(folder, 'package.json'))(specifier)
  try {
    const module = await import(specifier)
    return name.startsWith('@goosetrail/') ? module : module.default
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    if (code === 'ERR_MODULE_NOT_FOUND' && message.includes(`'${name}'`)) return undefined
    throw error
  }
}

export async function loadPackage<Module>(folder: string, specifier: string): Promise<Module> {
  const module = await loadIfInstalled<Module>(folder, specifier)
  if (module) return module
  const name = specifier.replace(/\/internal$/, '')
  throw new GoosetrailError('PACKAGE_MISSING', `This command needs ${name}, which this project has not installed.`)
}

export const loadMongoose = (folder: string): Promise<Mongoose> => loadPackage(folder, 'mongoose')

export interface Libraries {
  readonly core: typeof coreInternal
  readonly activity: typeof activity & typeof activityInternal
}

export async function loadLibraries(folder: string): Promise<Libraries> {
  return {
    core: await loadPackage(folder, '@goosetrail/core/internal'),
    activity: {
      ...(await loadPackage<typeof activity>(folder, '@goosetrail/activity')),
      ...(await loadPackage<typeof activityInternal>(folder, '@goosetrail/activity/internal')),
    },
  }
}
