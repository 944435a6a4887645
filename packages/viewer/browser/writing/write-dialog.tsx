import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { RestoreResult, UndoResult } from '../../src/shapes.js'
import { type ApiError, post } from '../data/api.js'
import type { Write } from '../data/session.js'
import { plural } from '../data/words.js'
import { Failure, Loading } from '../parts/status.js'
import { ConflictList, PlannedList } from './preview.js'

type Result = RestoreResult | UndoResult

interface Props {
  readonly write: Write
  /** Gets the words for what was written, or nothing if the user has left. */
  close(outcome?: string): void
}

const CHOICES = { skip: 'Leave those documents as they are', overwrite: 'Overwrite the later changes' }

function outcomeOf(result: Result): string {
  if ('document' in result) return result.contextId ? 'The document was restored.' : 'The document was already so.'
  const left = result.conflicts.length + (result.cutConflicts ?? 0)
  return `Undid the changes to ${plural(result.undone, 'document')}${left > 0 ? `, with ${plural(left, 'conflict')}` : ''}.`
}

/** Shows what a restore or an undo would do, asks why, and only then writes. */
export function WriteDialog({ write, close }: Props) {
  const dialog = useRef<HTMLDialogElement>(null)
  const [preview, setPreview] = useState<Result>()
  const [error, setError] = useState<ApiError>()
  const [onConflict, setOnConflict] = useState<string>()
  const [isBusy, setBusy] = useState(true)
  const [tries, setTries] = useState(0)
  const body = write.kind === 'undo' ? { contextId: write.contextId, onConflict } : write.params
  useLayoutEffect(() => dialog.current?.showModal(), [])
  useEffect(() => {
    let isCurrent = true
    post<Result>(write.kind, { ...body, dryRun: true })
      .then(
        (result) => isCurrent && setPreview(result),
        (failure) => {
          if (!isCurrent) return
          setError(failure)
          setPreview(undefined)
        },
      )
      .finally(() => isCurrent && setBusy(false))
    return () => {
      isCurrent = false
    }
  }, [onConflict, tries])

  /** Busy at once, so that nothing is written on the strength of the preview for another choice. */
  function choose(choice: string) {
    setBusy(true)
    setOnConflict(choice)
  }

  function submit(event: SubmitEvent) {
    event.preventDefault()
    const reason = new FormData(event.currentTarget as HTMLFormElement).get('reason')
    setBusy(true)
    setError(undefined)
    post<Result>(write.kind, { ...body, reason, ...(preview && 'basis' in preview && { basis: preview.basis }) }).then(
      (result) => close(outcomeOf(result)),
      (failure) => {
        // Whatever stopped the write has outdated the preview.
        setError(failure)
        setTries(tries + 1)
      },
    )
  }

  const isUndo = write.kind === 'undo'
  const documents = !preview ? [] : 'document' in preview ? [preview.document] : (preview.documents ?? [])
  const hasConflicts = Boolean(preview?.conflicts.length)
  const isChanging = documents.some(({ changes, effect }) => changes.length > 0 || effect !== 'update')
  const count = preview && 'undone' in preview ? preview.undone : Number(isChanging && !hasConflicts)
  const isReady = !isBusy && count > 0 && (!hasConflicts || onConflict !== undefined)
  return (
    <dialog ref={dialog} aria-labelledby="write-title" onClose={() => close()}>
      <form onSubmit={submit}>
        <header>
          <h2 id="write-title">{isUndo ? 'Undo this request' : 'Restore this document'}</h2>
          <p class="muted">This is a preview. The {write.kind} is recorded too, so it can be undone in its turn.</p>
        </header>
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
        <section class="body" tabIndex={0} aria-label="Preview">
          {error && <Failure error={error} />}
          {!preview && !error && <Loading />}
          {preview && <ConflictList of={preview} documents={documents} />}
          {preview && !hasConflicts && count === 0 && (
            <p class="note">There is nothing to change: all is already so.</p>
          )}
          {isUndo && hasConflicts && (
            <fieldset>
              <legend>Where there is a conflict</legend>
              {Object.entries(CHOICES).map(([choice, words]) => (
                <label key={choice}>
                  <input
                    type="radio"
                    name="onConflict"
                    checked={onConflict === choice}
                    onChange={() => choose(choice)}
                  />
                  {words}
                </label>
              ))}
            </fieldset>
          )}
          {(isChanging || isUndo) && <PlannedList documents={documents} />}
          {count > documents.length && <p class="muted">These are the first {documents.length} documents.</p>}
        </section>
        <footer>
          {preview && (
            <label class="grow">
              Reason
              <input
                type="text"
                name="reason"
                required
                pattern=".*\S.*"
                maxLength={1000}
                placeholder="Why? It is recorded."
              />
            </label>
          )}
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          {preview && (
            <button type="submit" class="primary" disabled={!isReady}>
              {isUndo ? `Undo ${plural(count, 'document')}` : 'Restore'}
            </button>
          )}
        </footer>
      </form>
    </dialog>
  )
}
