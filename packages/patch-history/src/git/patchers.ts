import { type DiffOptions, diff, GoosetrailError } from '@goosetrail/core'
import { didYouMean, sharedState } from '@goosetrail/core/kit'
import { type AnyOperation, applyPatch } from '../rows/apply-patch.js'
import type { State } from '../rows/row.js'

/** Makes and applies one type of patch. Applying must give back the very document that the patch was made for. */
export interface Patcher<Ops = unknown, T = Record<string, unknown>> {
  /** The patch from one document to another, with null for a missing one. Returns null if nothing differs. */
  create(committed: T | null, active: T | null): Ops | null | Promise<Ops | null>
  apply(target: T | null, patch: Ops): T | null
}

/** A patch, and the key in `Patchers` that can apply it. `ops` is null if nothing differs. */
export interface Diff {
  readonly type: string
  readonly ops: unknown
}

const SIGNS = { add: '+', remove: '-', replace: '~', copy: '^', move: '>', test: '?' } as const
const NAMES = new Map(Object.entries(SIGNS).map(([name, sign]) => [sign as string, name]))

/** An operation of either built-in type as an RFC 6902 object. */
export function expand(operation: unknown): AnyOperation {
  if (!Array.isArray(operation)) return operation as AnyOperation
  const [sign, first, second] = operation
  const op = NAMES.get(sign)
  if (op === 'copy' || op === 'move') return { op, from: first, path: second }
  return { op, path: first, ...(op !== 'remove' && { value: second }) } as AnyOperation
}

export function minify(operation: AnyOperation): unknown[] {
  const sign = SIGNS[operation.op]
  if ('from' in operation) return [sign, operation.from, operation.path]
  return 'value' in operation ? [sign, operation.path, operation.value] : [sign, operation.path]
}

export function builtInPatch(type: string, before: unknown, after: unknown, options?: DiffOptions): unknown[] | null {
  const ops = diff(before ?? null, after ?? null, { ...options, moves: false })
  if (ops.length === 0) return null
  return type === 'mini-json-patch' ? ops.map(minify) : ops
}

function builtIn(type: string): Patcher {
  return {
    create: (committed, active) => builtInPatch(type, committed, active),
    apply(target, patch) {
      const state = applyPatch(target as State, ((patch ?? []) as unknown[]).map(expand))
      if (state !== undefined) return state
      throw new GoosetrailError('INVALID_ARGUMENT', `This ${type} does not fit the document that it was applied to.`)
    },
  }
}

const originals = sharedState('git-built-in-patchers', () => ({
  'json-patch': builtIn('json-patch'),
  'mini-json-patch': builtIn('mini-json-patch'),
}))

/** The patchers, by the name that commits store as their `type`. Add your own. */
export const Patchers = sharedState<typeof originals & Record<string, Patcher>>('git-patchers', () => ({
  ...originals,
}))

export const isBuiltInName = (type: unknown): type is keyof typeof originals =>
  typeof type === 'string' && Object.hasOwn(originals, type)

export const isBuiltIn = (type: string): boolean => isBuiltInName(type) && Patchers[type] === originals[type]

export function patcherFor(type: string): Patcher {
  const patcher = Object.hasOwn(Patchers, type) ? Patchers[type] : undefined
  if (!patcher) {
    const advice = `Add it to \`Patchers\`.${didYouMean(String(type), Object.keys(Patchers))}`
    throw new GoosetrailError('INVALID_OPTION', `PatchMethod not found '${type}'. ${advice}`)
  }
  const lacking = (['create', 'apply'] as const).find((name) => typeof patcher[name] !== 'function')
  if (!lacking) return patcher
  throw new GoosetrailError('INVALID_OPTION', `Invalid PatchMethod '${type}', invalid '${lacking}' function`)
}
