import type { UndoConflict } from '@goosetrail/activity'
import { red, type Text } from '../output/text.js'
import { formatName } from '../output/values.js'

const REASONS: Record<UndoConflict['reason'], string> = {
  changed: 'it has changed since',
  deleted: 'it has been deleted since',
  unique: 'another document has that value',
  compacted: 'that part of its history was compacted',
  broken: 'its history is broken',
  'not-recorded': 'no recorder has kept the old values',
}

export const conflictLine = ({ model, id, field, reason }: UndoConflict): Text => [
  red('CONFLICT'),
  ` in ${model} ${formatName(id)}${field ? `, ${field}` : ''}: ${REASONS[reason]}`,
]
