import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import type { Overview } from '../../src/shapes.js'
import type { Params } from './api.js'

/** A restore or an undo that the user has asked to preview. */
export type Write =
  { readonly kind: 'undo'; readonly contextId: string } | { readonly kind: 'restore'; readonly params: Params }

export interface Session extends Overview {
  preview(write: Write): void
}

export const SessionContext = createContext<Session>({ models: [], writable: false, preview() {} })

export const useSession = (): Session => useContext(SessionContext)
