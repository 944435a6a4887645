import type { Conflict, Conflicts, PlannedDocument } from '../../src/shapes.js'
import { plural, shortId, textOf } from '../data/words.js'
import { ChangeList } from '../parts/change-list.js'

const REASONS: Record<Conflict['reason'], string> = {
  changed: 'has been changed since',
  deleted: 'has been deleted since',
  unique: 'has a value that another document has taken',
  compacted: 'has had its history compacted',
  broken: 'has a break in its history',
  'not-recorded': 'has no record of its old values',
}

const EFFECTS = { create: 'comes back', update: 'changes', delete: 'is deleted' }

export function ConflictList({ of, documents }: { of: Conflicts; documents: readonly PlannedDocument[] }) {
  const { conflicts, cutConflicts = 0 } = of
  if (conflicts.length === 0) return null
  const labelOf = ({ model, id }: Conflict) =>
    documents.find((each) => each.model === model && textOf(each.id) === textOf(id))?.label ?? shortId(textOf(id))
  return (
    <div class="note warning conflicts">
      <strong>{plural(conflicts.length + cutConflicts, 'conflict')}</strong>
      <ul>
        {conflicts.map((conflict, index) => (
          <li key={index}>
            {conflict.model} <span class="text">{labelOf(conflict)}</span>
            {conflict.field && (
              <>
                : <code>{conflict.field}</code>
              </>
            )}{' '}
            {REASONS[conflict.reason]}.
          </li>
        ))}
        {cutConflicts > 0 && <li>And {plural(cutConflicts, 'other')}.</li>}
      </ul>
    </div>
  )
}

export function PlannedList({ documents }: { documents: readonly PlannedDocument[] }) {
  if (documents.length === 0) return null
  return (
    <ul class="card">
      {documents.map((document, index) => (
        <li key={index} class="entry">
          <div class="line">
            <strong>
              <span class="model">{document.model}</span>{' '}
              <span class="text">{document.label ?? shortId(textOf(document.id))}</span>
            </strong>
            <span class={`badge ${document.effect}`}>{EFFECTS[document.effect]}</span>
          </div>
          {document.undeclared.length > 0 && (
            <p class="broken">
              The schema no longer has <code>{document.undeclared.join(', ')}</code>. That is written all the same, and
              the application may not see it.
            </p>
          )}
          {document.unrecoverable.length > 0 && (
            <p class="muted fold">
              The history does not hold <code>{document.unrecoverable.join(', ')}</code>, so no old value returns there.
            </p>
          )}
          <ChangeList of={document} shown={documents.length > 1 ? 4 : 20} />
        </li>
      ))}
    </ul>
  )
}
